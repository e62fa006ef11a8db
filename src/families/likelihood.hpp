#pragma once

#include "families/curvature.hpp"

namespace spinnerfit {

/// The dual objective D(s theta) at s = 1, and its first two derivatives in s.
struct DualValue {
  double value = 0.0;
  double slope = 0.0;
  double curvature = 0.0;
};

/// The loss of some subjects, half their weighted deviance, as a function of their linear
/// predictors eta. With a predictor for each class, eta holds all subjects' for one class after
/// another, and so does theta.
class Likelihood {
 public:
  virtual ~Likelihood() = default;

  [[nodiscard]] virtual double value(const Vector& eta) const = 0;
  /// Minus the gradient, and the Hessian.
  virtual void derivatives(const Vector& eta, Vector& residual, Curvature& curvature) const = 0;
  /// The least value of loss(eta) + theta'eta, which may be minus infinity.
  [[nodiscard]] virtual DualValue dual(const Vector& theta) const = 0;
  /// Moves theta to where that is finite, and says whether it was out by more than rounding. `room`
  /// becomes the Hessian at the eta whose residual it is.
  virtual bool confine(Vector& theta, Curvature& room) const = 0;
  /// Takes out the shifts of eta that change nothing.
  virtual void center(Vector& /*values*/) const {}
  /// Where Newton's method should start, unless zero will do.
  [[nodiscard]] virtual Vector starting_eta() const { return {}; }

  /// Each held-out subject's deviance, without its weight. It is limited, so that no one subject
  /// decides a comparison.
  [[nodiscard]] virtual Vector deviances(const Vector& eta) const = 0;
  /// A residual is weight * (target - exposure * expected outcome). These are the targets, and each
  /// subject's exposure.
  [[nodiscard]] virtual Vector targets() const = 0;
  [[nodiscard]] virtual Vector exposures(const Vector& eta) const = 0;
};

}  // namespace spinnerfit
