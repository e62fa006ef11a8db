// Checks of declared sizes, made before anything is allocated. Sizes are doubles so that a product
// of declared dimensions cannot wrap round.
#pragma once

#include <cstddef>
#include <string_view>

#include "linalg/system.hpp"

namespace spinnerfit::io {

constexpr std::size_t max_regions = 20'000;

/// Refuses compressed data that is both large and far more repetitive than measurements are.
void require_plausible_inflation(double compressed_bytes, double inflated_bytes);

/// Refuses a matrix that is empty or has more than `max_regions` rows or columns.
void require_matrix_size(std::size_t rows, std::size_t cols);

}  // namespace spinnerfit::io
