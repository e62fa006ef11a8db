#pragma once

#include <cstddef>
#include <deque>

namespace spinnerfit {

/// Solvers reach a light penalty faster down a ladder of heavier ones than from a cold start. These
/// are its falling factors on `penalty`, from the first that reaches `top` down to 1.
inline std::deque<double> ladder(double penalty, double top, double step, std::size_t most) {
  std::deque<double> factors{1.0};
  while (penalty > 0.0 && factors.size() < most && factors.front() * penalty < top) {
    factors.push_front(step * factors.front());
  }
  return factors;
}

}  // namespace spinnerfit
