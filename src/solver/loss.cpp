#include "solver/loss.hpp"

#include <limits>
#include <utility>

#include "linalg/lapack.hpp"
#include "solver/family.hpp"

namespace spinnerfit {

Loss Loss::least_squares(Vector outcome, double constant) {
  const Index n = outcome.size();
  return {Family::gaussian, std::move(outcome), Vector::Ones(n),
          Vector::Zero(n),  Dense(n, 0),        constant};
}

double Loss::value(const Vector& eta) const {
  if (family == Family::gaussian) return constant + 0.5 * (outcome - eta).squaredNorm();
  double sum = constant;
  for (Index i = 0; i < size(); ++i) sum += weights[i] * family::loss(family, outcome[i], eta[i]);
  return sum;
}

void Loss::derivatives(const Vector& eta, Vector& residual, Vector& curvature) const {
  residual.resize(size());
  curvature.resize(size());
  for (Index i = 0; i < size(); ++i) {
    const double mu = family::mean(family, eta[i]);
    residual[i] = weights[i] * (outcome[i] - mu);
    curvature[i] = weights[i] * family::variance(family, mu);
  }
}

DualValue Loss::dual(const Vector& theta) const {
  if (family == Family::gaussian) {
    const double along = theta.dot(outcome);
    const double square = theta.squaredNorm();
    return {constant + along - 0.5 * square, along - square, -square};
  }
  DualValue sum{constant};
  for (Index i = 0; i < size(); ++i) {
    const double exact = outcome[i] - theta[i] / weights[i];
    const double mu = family::clamp_mean(family, exact);
    if (!(std::abs(mu - exact) <= 1e-12)) return {-std::numeric_limits<double>::infinity()};
    sum.value += weights[i] * family::conjugate(family, outcome[i], mu) - theta[i] * offset[i];
    sum.slope += theta[i] * (family::link(family, mu) - offset[i]);
    sum.curvature -= theta[i] * theta[i] / (weights[i] * (family::variance(family, mu) + 1e-3));
  }
  return sum;
}

bool Loss::repair_dual(Vector& theta) const {
  if (family == Family::gaussian) return false;
  bool left = false;
  Vector room(size());
  for (Index i = 0; i < size(); ++i) {
    const double exact = outcome[i] - theta[i] / weights[i];
    const double mu = family::clamp_mean(family, exact);
    left = left || mu != exact;
    theta[i] = weights[i] * (outcome[i] - mu);
    room[i] = weights[i] * family::variance(family, mu);
  }
  // Each entry moves in proportion to its distance from the domain's edge, so that it stays inside.
  Vector step = basis.transpose() * theta;
  Dense metric = basis.transpose() * room.asDiagonal() * basis;
  metric.diagonal().array() += 1e-14 * room.maxCoeff();
  if (solve_positive_definite(std::move(metric), step)) theta -= room.cwiseProduct(basis * step);
  theta -= basis * (basis.transpose() * theta);
  return left;
}

}  // namespace spinnerfit
