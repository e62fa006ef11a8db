#include "solver/regression.hpp"

#include <utility>

#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

/// The covariates' fit to the linear predictors that the family suggests; zeros if it has none.
Vector cold_start(const Loss& loss, const Vector& signal, Index count) {
  Vector start = Vector::Zero(count);
  const Vector eta = loss.is_least_squares() ? Vector() : loss.likelihood->starting_eta();
  if (eta.size() > 0)
    start.head(loss.basis.cols()) = loss.basis.transpose() * (eta - loss.offset - signal);
  return start;
}

}  // namespace

Vector newton_step(Dense hessian, const Vector& descent) {
  const double size = std::max(hessian.diagonal().maxCoeff(), 1e-200);
  for (int digits = 16; digits > 0; digits -= 2) {
    Vector step = descent;
    hessian.diagonal().array() += size * std::pow(10.0, -digits);
    if (solve_positive_definite(hessian, step)) return step;
  }
  return descent / size;
}

Regression regress(const Loss& loss, const Vector& signal, const Dense& columns,
                   const Vector& ridge, const Vector& start,
                   const std::function<bool(const Vector& eta)>& shows_separation) {
  const Index count = columns.cols();
  const Vector penalty = ridge.size() == count ? ridge : Vector::Zero(count);
  Regression fit;
  fit.coefficients = start.size() == count ? start : cold_start(loss, signal, count);
  const auto objective = [&](const Vector& eta, const Vector& x) {
    return loss.value(eta) + 0.5 * penalty.dot(x.cwiseAbs2());
  };
  fit.eta = loss.offset + signal + columns * fit.coefficients;
  Curvature curvature;
  loss.derivatives(fit.eta, fit.residual, curvature);
  double value = objective(fit.eta, fit.coefficients);
  const double first_value = value;

  constexpr int most_iterations = 100;
  for (bool done = count == 0; !done && fit.iterations < most_iterations; ++fit.iterations) {
    const Vector descent =
        columns.transpose() * fit.residual - penalty.cwiseProduct(fit.coefficients);
    Dense hessian = gram(curvature.root_times(columns), Form::transposed);
    hessian.diagonal() += penalty;
    Vector step = newton_step(std::move(hessian), descent);
    Vector change = columns * step;
    // The last step is too small for the objective to judge, and squares the error all the same.
    done = !(descent.dot(step) > 1e-12 * first_value);
    fit.separated = !loss.is_least_squares() && change.cwiseAbs().maxCoeff() > 0.1;
    for (int halvings = 0; !done; ++halvings) {
      const double next = objective(fit.eta + change, fit.coefficients + step);
      done = halvings == 50;
      if (next <= value) {
        value = next;
        break;
      }
      step /= 2;
      change /= 2;
    }
    fit.coefficients += step;
    fit.eta += change;
    if (shows_separation && shows_separation(fit.eta)) fit.separated = done = true;
    loss.derivatives(fit.eta, fit.residual, curvature);
  }
  fit.loss = loss.value(fit.eta);
  return fit;
}

Dense with_basis(const Loss& loss, const Dense& columns) {
  Dense joined(loss.size(), loss.basis.cols() + columns.cols());
  joined.leftCols(loss.basis.cols()) = loss.basis;
  joined.rightCols(columns.cols()) = columns;
  return joined;
}

}  // namespace spinnerfit
