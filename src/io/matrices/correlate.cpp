#include <cmath>
#include <limits>
#include <numeric>

#include "io/matrices/stack.hpp"

namespace spinnerfit::io {
namespace {

/// The time points at which any region has a value.
Extents observed_times(const Matrix& series) {
  Extents times;
  for (std::size_t time = 0; time < series.cols(); ++time) {
    std::size_t region = 0;
    while (region < series.rows() && std::isnan(series(region, time))) ++region;
    if (region < series.rows()) times.push_back(time);
  }
  return times;
}

void scale_to_unit_length(std::span<double> values) {
  const double first = values[0];
  // Less its first value, a constant series is exactly zero.
  for (double& value : values) value -= first;
  const double mean =
      std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  for (double& value : values) value -= mean;
  const double length =
      std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
  const double scale = length > 0.0 ? 1.0 / length : std::numeric_limits<double>::quiet_NaN();
  for (double& value : values) value *= scale;
}

}  // namespace

void correlate_rows(Matrix series, Matrix& correlations) {
  const Extents times = observed_times(series);
  if (times.size() < 3)
    refuse("a correlation needs at least 3 time points, but there are {}", times.size());
  for (std::size_t a = 0; a < series.rows(); ++a) {
    const std::span<double> row = series.row(a).first(times.size());
    for (std::size_t i = 0; i < times.size(); ++i) row[i] = series(a, times[i]);
    scale_to_unit_length(row);
    for (std::size_t b = 0; b <= a; ++b) {
      const double r = std::transform_reduce(row.begin(), row.end(), series.row(b).begin(), 0.0);
      correlations(a, b) = correlations(b, a) = std::clamp(r, -1.0, 1.0);
    }
  }
}

}  // namespace spinnerfit::io
