// From the options of an evaluation or of a stability analysis to those of its fits.
#pragma once

#include <cstddef>
#include <vector>

#include "model/methods/method.hpp"
#include "spinnerfit/evaluate.hpp"
#include "spinnerfit/stability.hpp"

namespace spinnerfit {

/// The most fits in one run.
constexpr std::size_t most_tasks = 10'000'000;

/// The options of each method's fits. Throws InputError if the evaluation's cannot be used.
std::vector<Options> options_by_method(const EvaluationOptions& options);

/// The options of the fit to the whole cohort. Throws InputError if the analysis's cannot be used.
Options whole_cohort_options(const StabilityOptions& options);

/// The most edges that one fit may select.
std::size_t selection_limit(const Layout& layout, const StabilityOptions& options);

}  // namespace spinnerfit
