// Outcomes as they might have been if the matrices added nothing to the covariates.
#pragma once

#include <vector>

#include "cohort/sample.hpp"
#include "linalg/random.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

/// Matrices, covariates, offsets, groups and folds stay; outcomes move, each with its case weight.
///
/// For the Gaussian family it is the residuals of the covariates-only model that move (Freedman and
/// Lane). Other outcomes have no exchangeable residuals, so they move themselves, within strata of
/// subjects for whom that model expects nearly the same.
///
/// A group trades its outcomes whole with a like group, one with as many members in each stratum,
/// and they are then shuffled among its members of a stratum.
class Permutations {
 public:
  /// Its members, stratum by stratum.
  using Group = std::vector<std::vector<Index>>;

  /// Outcomes also stay within any `blocks`, of which each subject has one.
  Permutations(const Sample& sample, const Options& options, const std::vector<int>& blocks = {});

  [[nodiscard]] Sample draw(Random random) const;
  /// The share of subjects whose group has no like group.
  [[nodiscard]] double confined_share() const;
  /// Sets of like groups.
  [[nodiscard]] const std::vector<std::vector<Group>>& pools() const { return pools_; }

 private:
  Sample sample_;
  /// The part of each outcome that stays with its subject.
  Vector fixed_;
  std::vector<std::vector<Group>> pools_;
};

}  // namespace spinnerfit
