#include "analysis/evaluate/evaluation_warnings.hpp"

#include <cmath>
#include <map>
#include <set>

#include "analysis/evaluate/held_out_scores.hpp"
#include "cohort/message.hpp"
#include "cohort/names.hpp"
#include "model/diagnostics/site_warnings.hpp"
#include "run/task_list.hpp"

namespace spinnerfit {
namespace {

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
                               ", so they are rough."));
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
  if (!FoldComparisons(observed, plan.outer_folds(observed, 0), options).within_folds()) {
    evaluation.warnings.emplace_back(
        "The folds are too small, or their outcomes too alike, to compare subjects within them. A "
        "correlation, AUC or concordance pools them, and can be somewhat too low.");
  }
  if (const auto warning = site_warning(observed, options)) evaluation.warnings.push_back(*warning);
  warn_of_unseen_sites(observed, evaluation);
  add_small_class_warning(observed, options.family, std::ranges::max(evaluation.folds.front()) + 1,
                          evaluation.warnings);
}

}  // namespace spinnerfit
