// Permutations in which the covariates explain the outcome as well as they do in the data.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "analysis/evaluate/permutation.hpp"

namespace spinnerfit {

/// Some of the covariates' fit is chance, and a permutation adds chance of its own to that. With
/// many covariates they then explain more in every permutation than in the data. That leaves the
/// matrices less to gain or lose, so that the null distribution is too narrow.
///
/// For least squares, the permuted residuals are made orthogonal to the covariates again and given
/// their former size, which restores the fit exactly. Other outcomes cannot be adjusted, and trade
/// places further until the fit is nearly restored.
class NullOutcomes {
 public:
  NullOutcomes(const Sample& sample, const Options& options, const std::vector<int>& blocks = {});

  [[nodiscard]] Sample draw(Random random) const;
  [[nodiscard]] const Permutations& permutations() const { return permutations_; }

 private:
  struct Trade {
    Index first = 0;
    Index second = 0;
  };

  void restore_residuals(Sample& permuted) const;
  void trade_towards_fit(Sample& permuted, Random random) const;
  /// Two like groups' members, or two members of a group in one stratum. It may be empty.
  void propose(Random& random, std::vector<Trade>& trades) const;

  Sample sample_;
  Options options_;
  Permutations permutations_;
  /// The covariates-only model's expected outcomes, and its linear predictors.
  Vector means_;
  Vector eta_;
  /// A column for each subject: its covariates, in units in which the model's score has a variance
  /// of 1 in each direction. The score is the sum of these times the weighted residuals.
  /// Each predictor has units of its own.
  std::vector<Dense> whitened_;
  /// For each subject that takes part, its pool and its group's place there.
  std::vector<std::pair<std::size_t, std::size_t>> places_;
};

}  // namespace spinnerfit
