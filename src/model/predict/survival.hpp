// From relative risks to the chance of surviving.
#pragma once

#include "cohort/sample.hpp"
#include "spinnerfit/model.hpp"

namespace spinnerfit {

/// Sets the intercept and the baseline hazards of a Cox model. `signal` is that of the sample.
void add_baseline_hazards(Model& model, const Sample& sample, const Vector& signal);

}  // namespace spinnerfit
