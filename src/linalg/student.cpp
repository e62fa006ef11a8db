#include "linalg/student.hpp"

#include <cmath>

namespace spinnerfit {
namespace {

/// The continued fraction of the incomplete beta function (DLMF 8.17.22), by Lentz's method.
double beta_fraction(double a, double b, double x) {
  double value = 1.0;
  double upper = 1.0;
  double lower = 0.0;
  for (int step = 1; step < 2000; ++step) {
    const double m = std::floor(step / 2.0);
    const double term = x * (step % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m)) /
                        ((a + step - 1.0) * (a + step));
    lower = 1.0 / (1.0 + term * lower);
    upper = 1.0 + term / upper;
    value *= upper * lower;
    if (std::abs(upper * lower - 1.0) < 1e-14) break;
  }
  return 1.0 / value;
}

}  // namespace

Student::Student(double degrees_of_freedom)
    : degrees_(degrees_of_freedom),
      log_beta_(std::lgamma(degrees_ / 2.0) + std::lgamma(0.5) -
                std::lgamma(degrees_ / 2.0 + 0.5)) {}

double Student::tail(double t) const {
  if (t < 0.0) return 1.0 - tail(-t);
  const double a = degrees_ / 2.0;
  const double x = degrees_ / (degrees_ + t * t);
  const double rest = t * t / (degrees_ + t * t);
  const double front = std::exp(a * std::log(x) - log_beta_) * std::sqrt(rest);
  if (x < (a + 1.0) / (a + 2.5)) return 0.5 * front * beta_fraction(a, 0.5, x) / a;
  return 0.5 - front * beta_fraction(0.5, a, rest);
}

double Student::height(double probability) const {
  double low = 1e-3;
  double high = 1e9;
  while (high > low * (1.0 + 1e-13)) {
    const double middle = std::sqrt(low * high);
    (tail(middle) > probability ? low : high) = middle;
  }
  return high;
}

}  // namespace spinnerfit
