#include "analysis/evaluate/evaluation_plan.hpp"

#include <algorithm>
#include <set>

#include "analysis/task_options.hpp"
#include "cohort/message.hpp"
#include "families/family.hpp"
#include "run/task_list.hpp"

namespace spinnerfit {

Sample outer_training_set(const Sample& sample, const Folds& folds, int fold) {
  Sample training = sample.subset(folds.training(fold));
  if (!training.folds.empty() && folds.count > 2) training.groups = training.folds;
  training.folds.clear();
  return training;
}

EvaluationPlan::EvaluationPlan(const Cohort& cohort, const EvaluationOptions& options)
    : options_(options),
      methods_(options_by_method(options)),
      observed_(cohort),
      repeats_(options.repeats),
      kept_folds_(keep_folds()),
      null_outcomes_(observed_, options.fit, kept_folds_) {
  if (repeats_ > 1 && !cohort.folds.empty()) {
    throw InputError(
        message("repeats is ", repeats_, ", but the folds are given, so each would be the same"));
  }
  for (std::size_t repeat = 0; repeat < repeats_; ++repeat) {
    folds_ = outer_folds(observed_, repeat).count;
  }
  if (size() > most_tasks) {
    throw InputError(message("the methods, folds, repeats and permutations make ", size(),
                             " fits, and the limit is ", most_tasks));
  }
}

std::vector<int> EvaluationPlan::keep_folds() {
  const Options& fit = options_.fit;
  const FamilyRules& rules = rules_of(fit.family);
  const Cohort& cohort = *observed_.source;
  // An outcome would have few places to go in a fold of whole groups, or of few subjects for each
  // covariate.
  const Index columns = std::max<Index>(observed_.covariates.cols(), 1);
  if (fit.draws_version < 3 || rules.is_least_squares() || options_.permutations == 0 ||
      repeats_ > 1 || !cohort.groups.empty() || !cohort.folds.empty() ||
      observed_.size() < 10 * columns * options_.outer_folds.value_or(fit.folds))
    return {};
  observed_.fold_strata = rules.fold_strata(observed_);
  const Folds folds = outer_folds(observed_, 0);
  try {
    for (int fold = 0; fold < folds.count; ++fold) {
      const Sample training = outer_training_set(observed_, folds, fold);
      inner_folds_.push_back(
          make_folds(training, fit.family, folds_for(training, fit), fit.seed).labels);
    }
  } catch (const InputError&) {
    // The task that needs them will say why.
    inner_folds_.clear();
  }
  return folds.labels;
}

/// A quick way to be sure that no inner training set lacks a kind of outcome.
bool EvaluationPlan::spreads_over_inner_folds(const Sample& sample) const {
  if (inner_folds_.empty() || !sample.strata.empty() || sample.weights.minCoeff() == 0.0)
    return false;
  const std::vector<int> kinds = rules_of(options_.fit.family).fold_strata(sample);
  for (int fold = 0; fold < std::ssize(inner_folds_); ++fold) {
    std::vector<std::set<int>> holders(std::max(std::ranges::max(kinds), 1) + 1);
    for (std::size_t i = 0, place = 0; i < kinds.size(); ++i) {
      if (kept_folds_[i] != fold) holders[kinds[i]].insert(inner_folds_[fold][place++]);
    }
    if (std::ranges::any_of(holders, [](const std::set<int>& folds) { return folds.size() < 2; }))
      return false;
  }
  return true;
}

std::size_t EvaluationPlan::size() const {
  return number({static_cast<std::size_t>(options_.permutations) + 1, 0, 0, 0});
}

std::size_t EvaluationPlan::number(const EvaluationTask& task) const {
  return ((task.permutation * repeats_ + task.repeat) * folds_ + task.fold) * methods_.size() +
         task.method;
}

EvaluationTask EvaluationPlan::task(std::size_t number) const {
  const std::size_t split = number / methods_.size();
  return {split / folds_ / repeats_, split / folds_ % repeats_, split % folds_,
          number % methods_.size()};
}

std::string EvaluationPlan::name(std::size_t number) const {
  const auto [permutation, repeat, fold, method] = task(number);
  return message("the ", name_of(methods_[method].method), " fit without outer fold ", fold + 1,
                 repeats_ > 1 ? message(" of repeat ", repeat + 1) : "",
                 permutation > 0 ? message(" of permutation ", permutation) : "");
}

Sample EvaluationPlan::sample(std::size_t permutation) const {
  if (permutation == 0) return observed_;
  Random random = random_for(options_.fit.seed, Draw::permutation, permutation);
  // The data meet the same condition, so the test stays valid among the permutations that do.
  constexpr int most_draws = 1000;
  for (int draw = 1;; ++draw) {
    Sample permuted = null_outcomes_.draw(random);
    if (draw == most_draws || can_cross_validate(permuted)) return permuted;
    random = Random(random.bits());
  }
}

bool EvaluationPlan::can_cross_validate(const Sample& sample) const {
  const Options& fit = options_.fit;
  if (rules_of(fit.family).is_least_squares() || spreads_over_inner_folds(sample)) return true;
  const bool inner = std::any_of(methods_.begin(), methods_.end(), cross_validates);
  try {
    for (std::size_t repeat = 0; repeat < repeats_; ++repeat) {
      const Folds folds = outer_folds(sample, repeat);
      for (int fold = 0; inner && fold < folds.count; ++fold) {
        const Sample training = outer_training_set(sample, folds, fold);
        static_cast<void>(make_folds(training, fit.family, folds_for(training, fit), fit.seed,
                                     fit.draws_version));
      }
    }
  } catch (const InputError&) {
    return false;
  }
  return true;
}

Folds EvaluationPlan::outer_folds(const Sample& sample, std::size_t repeat) const {
  const Options& fit = options_.fit;
  if (folds_ > 0 && !kept_folds_.empty()) return {kept_folds_, static_cast<int>(folds_)};
  return make_folds(sample, fit.family, options_.outer_folds.value_or(fit.folds),
                    random_for(fit.seed, Draw::outer_folds, repeat).bits(), fit.draws_version);
}

}  // namespace spinnerfit
