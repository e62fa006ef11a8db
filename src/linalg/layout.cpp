#include "spinnerfit/layout.hpp"

#include <algorithm>
#include <cmath>
#include <string>

namespace spinnerfit {

std::vector<double> Layout::pack(const Matrix& full) const {
  using std::to_string;
  if (full.rows() != rows_ || full.cols() != cols_) {
    throw InputError("the matrix is " + to_string(full.rows()) + " x " + to_string(full.cols()) +
                     ", but " + to_string(rows_) + " x " + to_string(cols_) + " is needed");
  }
  std::vector<double> packed(edges());
  double largest = 0.0;
  for_each_edge([&](std::size_t index, std::size_t row, std::size_t col) {
    packed[index] = full(row, col);
    if (std::isfinite(packed[index])) largest = std::max(largest, std::abs(packed[index]));
  });
  if (!is_symmetric()) return packed;

  constexpr double rounding = 1e-5;
  for_each_edge([&](std::size_t index, std::size_t row, std::size_t col) {
    const double upper = packed[index];
    const double lower = full(col, row);  // NOLINT(readability-suspicious-call-argument)
    if (upper == lower || (std::isnan(upper) && std::isnan(lower))) return;
    if (!(std::abs(upper - lower) <= rounding * largest)) {
      const std::string pair = " regions " + to_string(row + 1) + " and " + to_string(col + 1);
      throw InputError(std::isnan(upper) || std::isnan(lower)
                           ? "the matrix is not symmetric: only one of its entries for" + pair +
                                 " is missing"
                           : "the matrix is not symmetric: its entries for" + pair + " differ");
    }
    packed[index] = 0.5 * (upper + lower);
  });
  return packed;
}

Matrix Layout::unpack(std::span<const double> packed) const {
  if (packed.size() != edges()) {
    throw InputError("there are " + std::to_string(packed.size()) + " edges, but " +
                     std::to_string(edges()) + " are needed");
  }
  Matrix full(rows_, cols_);
  for_each_edge([&](std::size_t index, std::size_t a, std::size_t b) {
    full(a, b) = packed[index];
    if (is_symmetric()) full(b, a) = packed[index];
  });
  return full;
}

}  // namespace spinnerfit
