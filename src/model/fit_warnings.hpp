#pragma once

#include <string>
#include <vector>

#include "spinnerfit/fit.hpp"

namespace spinnerfit {

/// What a user should know before trusting this fit. `unconverged_cells` counts the grid's.
std::vector<std::string> fit_warnings(const Fit& fit, const Options& options,
                                      std::size_t unconverged_cells);

}  // namespace spinnerfit
