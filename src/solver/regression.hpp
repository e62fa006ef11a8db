// Smooth regressions on a few columns: the covariates' own fit, ridge, and CPM.
#pragma once

#include <functional>

#include "solver/loss.hpp"

namespace spinnerfit {

struct Regression {
  Vector coefficients;
  Vector eta;
  /// Minus the loss's gradient.
  Vector residual;
  /// The loss alone.
  double loss = 0.0;
  int iterations = 0;
  /// The columns separate the outcome, so that the coefficients run off to infinity.
  bool separated = false;
};

/// Minimises loss(offset + signal + columns x) + sum_j ridge_j x_j^2 / 2 by Newton's method.
/// `ridge` and `start` may be empty, for zeros. It gives up as soon as `shows_separation` holds for
/// the linear predictor.
Regression regress(const Loss& loss, const Vector& signal, const Dense& columns,
                   const Vector& ridge = {}, const Vector& start = {},
                   const std::function<bool(const Vector& eta)>& shows_separation = {});

/// Dependent columns, or curvature that vanishes under separation, get the least ridge that works.
Vector newton_step(Dense hessian, const Vector& descent);

/// The best covariate coefficients for a signal.
inline Regression refit_covariates(const Loss& loss, const Vector& signal,
                                   const Vector& start = {}) {
  return regress(loss, signal, loss.basis, {}, start);
}

/// The loss's basis followed by more columns.
Dense with_basis(const Loss& loss, const Dense& columns);

}  // namespace spinnerfit
