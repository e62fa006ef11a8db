#pragma once

#include "analysis/evaluate/evaluation_plan.hpp"

namespace spinnerfit {

/// What a reader should know of an evaluation's design. `changed` is how many outcomes each
/// permutation changes.
void add_design_warnings(Evaluation& evaluation, const EvaluationPlan& plan, const Vector& changed);

}  // namespace spinnerfit
