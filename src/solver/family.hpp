// One subject's loss, half the deviance, as a function of the linear predictor eta.
#pragma once

#include <algorithm>
#include <cmath>

#include "spinnerfit/options.hpp"

namespace spinnerfit::family {

inline double mean(Family family, double eta) {
  if (family == Family::gaussian) return eta;
  return family == Family::binomial ? 1.0 / (1.0 + std::exp(-eta)) : std::exp(eta);
}

/// The loss's second derivative, where the mean is `mu`.
inline double variance(Family family, double mu) {
  if (family == Family::gaussian) return 1.0;
  return family == Family::binomial ? mu * (1.0 - mu) : mu;
}

inline double x_log_x(double x) { return x > 0.0 ? x * std::log(x) : 0.0; }

inline double loss(Family family, double y, double eta) {
  if (family == Family::gaussian) return 0.5 * (y - eta) * (y - eta);
  if (family == Family::poisson) return x_log_x(y) - y - y * eta + std::exp(eta);
  const double margin = y > 0.5 ? eta : -eta;
  return std::max(-margin, 0.0) + std::log1p(std::exp(-std::abs(margin)));
}

/// The nearest value that a mean can take or approach.
inline double clamp_mean(Family family, double mu) {
  if (family == Family::gaussian) return mu;
  return family == Family::binomial ? std::clamp(mu, 0.0, 1.0) : std::max(mu, 0.0);
}

/// The inverse of `mean`, kept finite at the ends of its range.
inline double link(Family family, double mu) {
  if (family == Family::gaussian) return mu;
  constexpr double tiny = 1e-300;
  const double odds = family == Family::binomial ? mu / std::max(1.0 - mu, tiny) : mu;
  return std::log(std::max(odds, tiny));
}

/// The least value of loss(y, eta) + (y - mu) eta, which it takes at eta = link(mu).
inline double conjugate(Family family, double y, double mu) {
  if (family == Family::gaussian) return 0.5 * (y - mu) * (y + mu);
  if (family == Family::binomial) return -x_log_x(mu) - x_log_x(1.0 - mu);
  return x_log_x(y) - y - x_log_x(mu) + mu;
}

}  // namespace spinnerfit::family
