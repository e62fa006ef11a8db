#pragma once

#include <optional>
#include <string>
#include "cohort/sample.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

/// Harmonising takes the sites' differences out of the edges. Those in the outcome are then lost to
/// the fit, unless the covariates have them. This says so, where they are beyond chance. `sample`
/// is a whole cohort.
std::optional<std::string> site_warning(const Sample& sample, const Options& options);

}  // namespace spinnerfit
