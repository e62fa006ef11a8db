#include "solver/loss.hpp"

#include <cmath>

#include "linalg/lapack.hpp"

namespace spinnerfit {

Loss Loss::least_squares(Vector outcome, double constant) {
  const Index n = outcome.size();
  return {Family::gaussian, 1, nullptr, std::move(outcome), Vector::Zero(n), Dense(n, 0), constant};
}

Loss Loss::of(Family family, const Outcomes& outcomes, const Vector& offset,
              const Dense& covariates) {
  const FamilyRules& rules = rules_of(family);
  const Index predictors = rules.predictors(outcomes);
  return {family,
          predictors,
          rules.likelihood(outcomes, predictors),
          {},
          offset.replicate(predictors, 1),
          for_each_contrast(covariates, predictors)};
}

double Loss::value(const Vector& eta) const {
  return constant +
         (is_least_squares() ? 0.5 * (outcome - eta).squaredNorm() : likelihood->value(eta));
}

void Loss::derivatives(const Vector& eta, Vector& residual, Curvature& curvature) const {
  if (!is_least_squares()) return likelihood->derivatives(eta, residual, curvature);
  residual = outcome - eta;
  curvature.set_diagonal(Vector::Ones(size()));
}

void Loss::project(Vector& values) const {
  if (is_least_squares()) return;
  likelihood->center(values);
  const Vector along = basis.transpose() * values;
  values.noalias() -= basis * along;
}

DualValue Loss::dual(const Vector& theta) const {
  if (is_least_squares()) {
    const double along = theta.dot(outcome);
    const double square = theta.squaredNorm();
    return {constant + along - 0.5 * square, along - square, -square};
  }
  const DualValue own = likelihood->dual(theta);
  const double known = theta.dot(offset);
  return {constant + own.value - known, own.slope - known, own.curvature};
}

bool Loss::repair_dual(Vector& theta) const {
  if (is_least_squares()) return false;
  Curvature room;
  const bool left = likelihood->confine(theta, room);
  balance(theta, room);
  return left;
}

void Loss::balance(Vector& theta, const Curvature& curvature) const {
  if (basis.cols() == 0) return;
  const Dense moves = curvature.times(basis);
  Vector step = basis.transpose() * theta;
  Dense metric = product(basis, Form::transposed, moves, Form::plain);
  metric.diagonal().array() += 1e-14 * curvature.diagonal.maxCoeff();
  if (solve_positive_definite(std::move(metric), step)) theta.noalias() -= moves * step;
  step.noalias() = basis.transpose() * theta;
  theta.noalias() -= basis * step;
}

/// Helmert's.
Dense predictor_contrasts(Index predictors) {
  if (predictors == 1) return Dense::Ones(1, 1);
  Dense contrasts = Dense::Zero(predictors, predictors - 1);
  for (Index k = 1; k < predictors; ++k) {
    const auto count = static_cast<double>(k);
    const double unit = 1.0 / std::sqrt(count * (count + 1.0));
    contrasts.col(k - 1).head(k).setConstant(-unit);
    contrasts(k, k - 1) = count * unit;
  }
  return contrasts;
}

Dense for_each_contrast(const Dense& columns, Index predictors) {
  const Dense contrasts = predictor_contrasts(predictors);
  Dense all(predictors * columns.rows(), contrasts.cols() * columns.cols());
  for (Index k = 0; k < contrasts.cols(); ++k) {
    for (Index c = 0; c < predictors; ++c) {
      all.block(c * columns.rows(), k * columns.cols(), columns.rows(), columns.cols()) =
          contrasts(c, k) * columns;
    }
  }
  return all;
}

}  // namespace spinnerfit
