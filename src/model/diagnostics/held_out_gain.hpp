// What the matrices gain over the covariates alone, and whether luck could explain it.
#pragma once

#include "model/training/folds.hpp"
#include "spinnerfit/fit.hpp"

namespace spinnerfit {

/// Each subject's linear predictor from the covariates of the other folds.
Vector held_out_baseline(const Sample& sample, const Folds& folds, const Options& options);

/// The gain over a rival, less two paired standard errors. The best of many candidates often gains
/// one on pure noise, and seldom two.
double gain_beyond_luck(const Sample& sample, const Options& options, const Vector& eta,
                        const Vector& rival);

HeldOutGain held_out_gain(const Sample& sample, const Options& options, const Vector& eta,
                          const Vector& baseline);

/// `background` is its part of `eta`. Clusters must also stand out against `alone`, the best fit of
/// a background by itself, if that was tried.
void add_gains_of_parts(HeldOutGain& gain, const Sample& sample, const Options& options,
                        const Vector& eta, const Vector& baseline, const Vector& background,
                        const Vector* alone);

}  // namespace spinnerfit
