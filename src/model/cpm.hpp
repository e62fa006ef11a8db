#pragma once

#include "model/training_set.hpp"

namespace spinnerfit {

/// Connectome-based predictive modelling: the edges whose correlation with the outcome, given the
/// covariates, has a two-sided p below 0.01 are summed by sign, and the outcome is regressed on
/// the two sums. The objective and its bound are those of that regression.
Solution fit_cpm(const TrainingSet& training, const Problem& problem, double tolerance,
                 Workers& workers);

}  // namespace spinnerfit
