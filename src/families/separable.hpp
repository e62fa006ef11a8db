#pragma once

#include <optional>

#include "families/family.hpp"
#include "families/outcomes.hpp"

namespace spinnerfit {

/// A family with one linear predictor, whose loss is a sum over subjects.
class SeparableFamily : public FamilyRules {
 public:
  /// One subject's loss, half the deviance, at the linear predictor eta.
  [[nodiscard]] virtual double loss(double y, double eta) const = 0;
  [[nodiscard]] virtual double mean(double eta) const = 0;
  /// The inverse of `mean`, kept finite at the ends of its range.
  [[nodiscard]] virtual double link(double mu) const = 0;
  /// The loss's second derivative, where the mean is `mu`.
  [[nodiscard]] virtual double variance(double mu) const = 0;
  /// The nearest value that a mean can take or approach.
  [[nodiscard]] virtual double clamp_mean(double mu) const = 0;
  /// The least value of loss(y, eta) + (y - mu) eta, which it takes at eta = link(mu).
  [[nodiscard]] virtual double conjugate(double y, double mu) const = 0;
  /// Where Newton's method should start for this outcome, unless zero will do.
  [[nodiscard]] virtual std::optional<double> starting_eta(double /*y*/) const { return {}; }
  /// A held-out eta is kept within this size.
  [[nodiscard]] virtual double eta_limit() const = 0;

  [[nodiscard]] std::unique_ptr<Likelihood> likelihood(const Outcomes& outcomes,
                                                       Index predictors) const final;
  [[nodiscard]] std::vector<double> expected(std::vector<double> eta, Index predictors) const final;
};

}  // namespace spinnerfit
