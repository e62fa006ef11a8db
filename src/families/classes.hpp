// What the binomial and the multinomial family share.
#pragma once

#include <cmath>

#include "families/family.hpp"
#include "families/outcomes.hpp"

namespace spinnerfit {

/// Held-out probabilities stay this far from 0, as in glmnet.
constexpr double least_probability = 1e-5;

/// The first of `count` classes that no subject is in, or `count`.
inline Index first_absent_class(const Outcomes& outcomes, Index count) {
  Index which = 0;
  while (which < count && (outcomes.outcome.array() == static_cast<double>(which)).any()) ++which;
  return which;
}

inline std::vector<int> class_codes(const Outcomes& outcomes) {
  std::vector<int> codes;
  for (const double y : outcomes.outcome) codes.push_back(static_cast<int>(y));
  return codes;
}

inline std::vector<double> arcsine_scale(std::vector<double> probabilities) {
  for (double& value : probabilities) value = 2.0 * std::asin(std::sqrt(value));
  return probabilities;
}

}  // namespace spinnerfit
