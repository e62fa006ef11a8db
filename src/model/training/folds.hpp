#pragma once

#include <cstdint>
#include <vector>

#include "cohort/sample.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

/// A partition of a sample.
struct Folds {
  /// Each subject's fold, from 0.
  std::vector<int> labels;
  int count = 0;

  /// With several predictors, the places of their values in a list for the whole sample.
  [[nodiscard]] std::vector<Index> held_out(int fold, Index predictors = 1) const;
  [[nodiscard]] std::vector<Index> training(int fold) const;
};

/// The sample's own folds if it has them. Otherwise `count` seeded folds of nearly equal size that
/// keep groups whole, and the family's strata in balance.
/// Throws InputError if some training set could not be fitted.
Folds make_folds(const Sample& sample, Family family, int count, std::uint64_t seed,
                 int draws_version = Options{}.draws_version);

/// For a class with fewer members than there are folds, or as few events.
void add_small_class_warning(const Sample& sample, Family family, int folds,
                             std::vector<std::string>& warnings);

}  // namespace spinnerfit
