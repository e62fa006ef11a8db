// How well linear predictors match held-out outcomes.
#pragma once

#include "cohort/sample.hpp"
#include "families/metrics.hpp"
#include "model/training/folds.hpp"

namespace spinnerfit {

struct Score {
  double error = 0.0;
  double standard_error = 0.0;
};

/// Each subject's deviance as tuning counts it: across sites, with each at its own level.
Vector tuning_deviances(const Sample& sample, const Options& options, const Vector& eta);

/// The weighted mean of the folds' errors, and its standard error from their spread.
Score score_folds(const Sample& sample, const Folds& folds, const Vector& eta,
                  const Options& options);

/// By how much a subject's deviance is lower at `eta` than at `rival`, and the standard error of
/// that from the subjects' differences.
Score paired_gain(const Sample& sample, const Options& options, const Vector& eta,
                  const Vector& rival);

}  // namespace spinnerfit
