// What each task of an evaluation is. Nothing here reads the matrices.
#pragma once

#include <string>
#include <vector>

#include "analysis/evaluate/null_outcomes.hpp"
#include "model/training/folds.hpp"
#include "spinnerfit/evaluate.hpp"

namespace spinnerfit {

/// Each from 0. Permutation 0 is the data as observed.
struct EvaluationTask {
  std::size_t permutation = 0;
  std::size_t repeat = 0;
  std::size_t fold = 0;
  std::size_t method = 0;
};

/// The user's folds may stand for sites, so those that remain stay whole in the inner loop too.
/// Where only one remains, there is nothing to do but split it.
Sample outer_training_set(const Sample& sample, const Folds& folds, int fold);

class EvaluationPlan {
 public:
  /// The cohort must have been checked. It and the options must outlive the plan.
  EvaluationPlan(const Cohort& cohort, const EvaluationOptions& options);

  [[nodiscard]] const std::vector<Options>& methods() const { return methods_; }
  [[nodiscard]] const Permutations& permutations() const { return null_outcomes_.permutations(); }
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] EvaluationTask task(std::size_t number) const;
  [[nodiscard]] std::size_t number(const EvaluationTask& task) const;
  [[nodiscard]] std::string name(std::size_t number) const;

  /// A permutation that would leave a training set with one class is drawn again.
  [[nodiscard]] Sample sample(std::size_t permutation) const;
  /// Folds that balance the outcome must do so in every permutation too. Where it can, the outcome
  /// is permuted within the folds, which then stay. Otherwise they are drawn from the permuted
  /// outcome, by the same rule and seed.
  [[nodiscard]] Folds outer_folds(const Sample& sample, std::size_t repeat) const;

 private:
  /// Returns `kept_folds_`, and fixes what the folds balance.
  std::vector<int> keep_folds();
  [[nodiscard]] bool spreads_over_inner_folds(const Sample& sample) const;
  [[nodiscard]] bool can_cross_validate(const Sample& sample) const;

  const EvaluationOptions& options_;
  std::vector<Options> methods_;
  Sample observed_;
  std::size_t repeats_;
  std::size_t folds_ = 0;
  /// If outcomes are permuted within the outer folds: the inner folds of each one's training set,
  /// and those folds themselves.
  std::vector<std::vector<int>> inner_folds_;
  std::vector<int> kept_folds_;
  NullOutcomes null_outcomes_;
};

}  // namespace spinnerfit
