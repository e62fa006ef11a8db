#pragma once

#include <span>

namespace spinnerfit {

struct Interval {
  double mean = 0.0;
  double lower = 0.0;
  double upper = 0.0;
};

/// The mean of independent values with Student's 95% interval, whose ends are NaN for one value.
Interval mean_interval(std::span<const double> values);

}  // namespace spinnerfit
