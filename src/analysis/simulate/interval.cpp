#include "analysis/simulate/interval.hpp"

#include <cmath>
#include <limits>
#include <numeric>
#include "linalg/student.hpp"

namespace spinnerfit {

Interval mean_interval(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0.0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  const double margin = values.size() < 2 ? std::numeric_limits<double>::quiet_NaN()
                                          : Student(count - 1.0).height(0.025) *
                                                std::sqrt(squares / (count - 1.0) / count);
  return {mean, mean - margin, mean + margin};
}

}  // namespace spinnerfit
