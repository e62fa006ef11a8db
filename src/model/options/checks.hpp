// Checks of a caller's data. Each throws InputError with the cause.
#pragma once

#include "spinnerfit/cohort.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

/// What prediction reads: sizes, and no infinite edge or missing covariate.
void check_predictors(const Cohort& cohort);

/// All that can be told of a cohort and its options without fitting.
void check_for_fit(const Cohort& cohort, const Options& options);

}  // namespace spinnerfit
