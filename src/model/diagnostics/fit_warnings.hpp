#pragma once

#include <optional>
#include <string>
#include <vector>

#include "spinnerfit/fit.hpp"

namespace spinnerfit {

/// What a user should know before trusting this fit. `unconverged_cells` counts the grid's.
std::vector<std::string> fit_warnings(const Fit& fit, const Options& options,
                                      std::size_t unconverged_cells);

/// For a fit that uses the matrices, and whose held-out gain is within noise.
std::optional<std::string> noise_warning(const Fit& fit);
/// The same as a clause, without advice.
std::optional<std::string> noise_finding(const Fit& fit);

}  // namespace spinnerfit
