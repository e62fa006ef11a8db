#include "analysis/evaluation_warnings.hpp"

#include <cmath>
#include <map>
#include <set>

#include "analysis/task_list.hpp"
#include "cohort/message.hpp"
#include "cohort/names.hpp"
#include "model/site_warnings.hpp"

namespace spinnerfit {
namespace {

/// Where folds differ in their outcomes, each is predicted from the others' and so in the wrong
/// direction. Any noise then improves on the baseline's ranking.
void warn_of_pooling(Evaluation& evaluation) {
  for (const MetricScore& entry : evaluation.methods.front().scores) {
    const bool pairs = entry.metric == "auc" || entry.metric == "concordance";
    const bool ranks = pairs || entry.metric == "correlation";
    // On a scale from -1 to 1. Random folds alone give about -sqrt(folds / subjects).
    const auto centred = [&](double score) { return pairs ? 2 * score - 1 : score; };
    if (!ranks || !(centred(entry.score.value) < -0.3 && centred(entry.score.upper) < 0.0))
      continue;
    evaluation.warnings.push_back(
        message("The baseline's ", entry.metric,
                " is below chance, because the folds differ in their outcomes. A method can gain "
                "on it without any signal, so judge by the other scores or by permutations."));
  }
}

void warn_of_unseen_sites(const Sample& sample, Evaluation& evaluation) {
  const std::vector<std::string>& sites = sample.source->sites;
  std::set<std::string> unseen;
  for (const std::vector<int>& folds : evaluation.folds) {
    std::map<std::string, std::set<int>> folds_of_site;
    for (std::size_t i = 0; i < sites.size(); ++i) {
      if (sample.weights[static_cast<Index>(i)] > 0.0) folds_of_site[sites[i]].insert(folds[i]);
    }
    for (const auto& [site, holders] : folds_of_site) {
      if (holders.size() == 1) unseen.insert(site);
    }
  }
  if (unseen.empty()) return;
  evaluation.warnings.push_back(message(
      "A fold holds all of a site (", io::listed({unseen.begin(), unseen.end()}),
      "), whose effect is then estimated from its held-out subjects' own matrices. Their "
      "predictions depend on each other, and whatever they all share is taken for the site's."));
}

std::vector<std::string> design_warnings(const EvaluationPlan& plan, const Sample& observed,
                                         const Options& options, const Vector& changed) {
  const std::size_t groups = members_by_group(observed.groups).size();
  std::vector<std::string> warnings;
  if (groups < 20) {
    warnings.push_back(message("The intervals come from resampling only ", groups,
                               observed.source->groups.empty() ? " subjects" : " groups",
                               ", so they are likely to be too narrow."));
  }
  if (changed.size() == 0) return warnings;
  if (changed.size() < 19) {
    warnings.emplace_back("With fewer than 19 permutations, no p-value can reach 0.05.");
  }
  if (options.draws_version == 1 && 10 * observed.covariates.cols() > observed.size()) {
    warnings.emplace_back(
        "This run permutes as the first release did, whose p-values are too small with so many "
        "covariates. Start it again, without resuming.");
  }
  if (const double confined = plan.permutations().confined_share(); confined > 0.25) {
    warnings.push_back(message(
        std::lround(100.0 * confined),
        observed.source->groups.empty()
            ? "% of the subjects keep their own outcome in every permutation, because no other "
              "is like them in covariates and offset. The test has little power, so a large "
              "p-value says little."
            : "% of the subjects cannot trade outcomes outside their own group, because no other "
              "is like it in size and covariates. The test is blind to differences between those "
              "groups."));
  } else if (observed.covariates.cols() > 0 && changed.mean() < 8.0) {
    warnings.push_back(message("A permutation changes only about ", std::lround(changed.mean()),
                               " outcomes, because the covariates leave few in doubt. The test "
                               "has little power, so a large p-value says little."));
  }
  return warnings;
}

}  // namespace

void add_design_warnings(Evaluation& evaluation, const EvaluationPlan& plan,
                         const Vector& changed) {
  const Sample observed = plan.sample(0);
  const Options& options = plan.methods().front();
  evaluation.warnings = design_warnings(plan, observed, options, changed);
  warn_of_pooling(evaluation);
  if (const auto warning = site_warning(observed, options)) evaluation.warnings.push_back(*warning);
  warn_of_unseen_sites(observed, evaluation);
  add_small_class_warning(observed, options.family, std::ranges::max(evaluation.folds.front()) + 1,
                          evaluation.warnings);
}

}  // namespace spinnerfit
