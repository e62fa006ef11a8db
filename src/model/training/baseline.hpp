#pragma once

#include "cohort/sample.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

/// The linear predictors of `subjects` in the model that has no matrices: the intercept, the
/// covariates and the offset alone, fitted to `training`.
Vector baseline_predictor(const Sample& training, const Sample& subjects, const Options& options);

/// The least-squares problem of one Newton step from that model. For least squares, it is the
/// sample's own.
struct Working {
  /// With that step's weights.
  Sample sample;
  /// A column for each predictor, without any offset.
  Dense outcomes;
};

Working working_problem(const Sample& sample, const Options& options);

}  // namespace spinnerfit
