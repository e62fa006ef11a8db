#pragma once

#include <cstddef>
#include <string_view>

#include "spinnerfit/simulate.hpp"

namespace spinnerfit {

/// These throw InputError.
void require_count(std::string_view field, std::size_t count, std::size_t least, std::size_t most);
void validate_simulation(const SimulationOptions& options);

}  // namespace spinnerfit
