#include "analysis/simulate/interval.hpp"

#include <cmath>
#include <cstddef>
#include <limits>
#include <numbers>
#include <numeric>

namespace spinnerfit {
namespace {

/// P(|T| < sqrt(freedom) tan(angle)), by Abramowitz and Stegun's finite series 26.7.3 and 26.7.4.
double student_coverage(double angle, std::size_t freedom) {
  const double cosine = std::cos(angle);
  const bool odd = freedom % 2 == 1;
  double term = odd ? cosine : 1.0;
  double sum = 0.0;
  for (std::size_t power = freedom % 2; power + 2 <= freedom; power += 2) {
    sum += term;
    term *= cosine * cosine * static_cast<double>(power + 1) / static_cast<double>(power + 2);
  }
  sum *= std::sin(angle);
  return odd ? 2.0 / std::numbers::pi * (angle + sum) : sum;
}

double student_95(std::size_t freedom) {
  double low = 0.0;
  double high = std::numbers::pi / 2.0;
  while (high - low > 1e-14) {
    const double middle = std::midpoint(low, high);
    (student_coverage(middle, freedom) < 0.95 ? low : high) = middle;
  }
  return std::sqrt(static_cast<double>(freedom)) * std::tan(low);
}

}  // namespace

Interval mean_interval(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0.0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  const double margin = values.size() < 2 ? std::numeric_limits<double>::quiet_NaN()
                                          : student_95(values.size() - 1) *
                                                std::sqrt(squares / (count - 1.0) / count);
  return {mean, mean - margin, mean + margin};
}

}  // namespace spinnerfit
