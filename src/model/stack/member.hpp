#pragma once

#include <optional>
#include "cohort/sample.hpp"
#include "spinnerfit/fit.hpp"

namespace spinnerfit {

/// One linear fit to one form of one set of matrices.
struct Member {
  StackMember description;
  /// For any but the first of a combination, only the matrices' part of its model and its status
  /// are read.
  Fit fit;
  /// <A, B> of each subject.
  Vector signal;
  /// What the matrices add to the covariates' held-out linear predictor. Empty without folds.
  Vector held_out;
  /// The subjects as the model's steps leave them, for as long as they are needed.
  std::optional<Sample> prepared{};
  /// Its weight beside the others' before any outcome is seen.
  double prior_share = 1.0;
  /// By how many standard errors its own tuning has flattered its held-out correlation.
  double optimism = 0.0;
};

}  // namespace spinnerfit
