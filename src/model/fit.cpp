#include "spinnerfit/fit.hpp"
#include <utility>
#include "cohort/message.hpp"
#include "families/family.hpp"
#include "model/diagnostics/fit_warnings.hpp"
#include "model/diagnostics/pattern.hpp"
#include "model/diagnostics/site_warnings.hpp"
#include "model/methods/method.hpp"
#include "model/options/checks.hpp"
#include "model/predict/input_scale.hpp"
#include "model/predict/predict.hpp"
#include "model/predict/survival.hpp"
#include "model/stack/combination.hpp"
#include "model/training/folds.hpp"
#include "model/training/job.hpp"
#include "model/training/memory.hpp"
#include "model/tuning/site_levels.hpp"
#include "model/tuning/tuned_fit.hpp"
#include "prepare/covariance.hpp"

namespace spinnerfit {
namespace {

std::vector<Member> members_of(const Sample& sample, const Options& options, Workers& workers) {
  if (const auto members = rules_of(options.method).members)
    return members(sample, options, workers);
  std::vector<Member> one;
  one.push_back(tuned_fit(prepare(sample, options, workers), options, workers));
  return one;
}

/// Penalty weights belong to the cohort's own regions, and another modality may be no covariance.
Options options_for_set(const Sample& set, const std::string& name, Options options,
                        Workers& workers, std::vector<std::string>& warnings) {
  options.weights = {};
  if (options.connectivity == Connectivity::given) return options;
  if (const std::optional<std::string> fault =
          covariance_fault(set.with_positive_weight(), false, workers)) {
    warnings.push_back(message(
        "The matrices '", name,
        "' are used as given, since they are not correlations or covariances: ", *fault, '.'));
    options.connectivity = Connectivity::given;
  }
  return options;
}

void add_further_sets(std::vector<Member>& members, const Sample& sample, const Options& options,
                      Workers& workers) {
  const std::vector<MatrixSet>& sets = sample.source->also;
  for (std::size_t k = 0; k < sets.size(); ++k) {
    workers.begin_part(static_cast<double>(k + 2) / static_cast<double>(sets.size() + 1));
    try {
      const Sample set = sample.with_set(sets[k].name);
      const Options own =
          options_for_set(set, sets[k].name, options, workers, members.front().fit.warnings);
      for (Member& member : members_of(set, own, workers)) {
        member.description.matrices = sets[k].name;
        member.prepared.reset();
        members.push_back(std::move(member));
      }
    } catch (const InputError& error) {
      throw InputError(message("in the matrices '", sets[k].name, "': ", error.what()));
    }
  }
}

}  // namespace

Fit fit_sample(const Sample& sample, const Options& options, Workers& workers) {
  workers.begin_part(1.0 / static_cast<double>(sample.source->also.size() + 1));
  std::vector<Member> members = members_of(sample, options, workers);
  add_further_sets(members, sample, options, workers);
  Member whole = members.size() == 1 ? std::move(members.front())
                                     : combine(std::move(members), sample, options);

  Fit fit = std::move(whole.fit);
  fit.pattern = activation_pattern(*whole.prepared, whole.signal, fit.model.edge_means);
  if (rules_of(options.family).has_times()) add_baseline_hazards(fit.model, sample, whole.signal);
  fit.fitted = expected_outcomes(fit.model, with_covariates(fit.model, sample, whole.signal));
  fit.model.input_range = input_range(sample.with_positive_weight());
  if (std::optional<std::string> warning = noise_warning(fit))
    fit.warnings.push_back(std::move(*warning));
  return fit;
}

Fit fit(const Cohort& cohort, const Options& options) {
  check_for_fit(cohort, options);
  check_memory(cohort, options);
  Workers workers(options.threads, options.progress);
  const Sample sample(cohort);
  Fit result = fit_sample(sample, options, workers);
  if (std::optional<std::string> warning = site_warning(sample, options))
    result.warnings.push_back(std::move(*warning));
  if (result.tuning && !SiteLevels(sample, options).empty()) {
    result.warnings.emplace_back(
        "The folds hold sites whose mean outcomes differ. The held-out errors and the gain are "
        "therefore those within sites, and do not say how well a new site's mean is predicted.");
  }
  if (result.tuning)
    add_small_class_warning(sample, options.family, std::ranges::max(result.tuning->folds) + 1,
                            result.warnings);
  return result;
}

}  // namespace spinnerfit
