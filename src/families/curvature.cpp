#include "families/curvature.hpp"

#include <cmath>

namespace spinnerfit {

void Curvature::set_diagonal(Vector values) {
  diagonal = std::move(values);
  per_subject = diagonal;
  typical = diagonal.size() > 0 ? diagonal.mean() : 0.0;
}

/// Tridiagonal elimination, in a form that subtracts nothing.
Vector Curvature::levels(const Vector& masses, const double* x) const {
  const Index count = links.size();
  Vector totals = Vector::Constant(count, 1e-300);
  Vector u = Vector::Zero(count);
  for (Index i = 0; i < masses.size(); ++i) {
    totals[(*nodes)[i]] += masses[i];
    u[(*nodes)[i]] += masses[i] * x[i];
  }
  for (Index k = 0; k + 1 < count; ++k) {
    if (links[k] == 0.0) continue;
    const double passed = links[k] / (links[k] + totals[k]);
    totals[k + 1] += passed * totals[k];
    u[k + 1] += passed * u[k];
  }
  double next = 0.0;
  for (Index k = count; k-- > 0;) next = u[k] = (u[k] + links[k] * next) / (totals[k] + links[k]);
  return u;
}

Dense Curvature::times(const Dense& columns) const {
  Dense result = columns;
  for (Index j = 0; j < result.cols(); ++j) {
    double* const x = result.col(j).data();
    if (nodes != nullptr) {
      const Vector u = levels(diagonal, x);
      for (Index i = 0; i < diagonal.size(); ++i) x[i] -= u[(*nodes)[i]];
    }
    result.col(j).array() *= diagonal.array();
  }
  return result;
}

Vector Curvature::solve_shifted(double softness, const Vector& right) const {
  const Vector kept = (1.0 + softness * diagonal.array()).inverse();
  Vector x = kept.cwiseProduct(right);
  if (nodes == nullptr) return x;
  const Vector u = levels(kept.cwiseProduct(diagonal), right.data());
  for (Index i = 0; i < x.size(); ++i) x[i] += (1.0 - kept[i]) * u[(*nodes)[i]];
  return x;
}

Dense Curvature::root_times(const Dense& columns) const {
  const Index size = diagonal.size();
  const Index linked = links.isZero(0.0) ? 0 : links.size() - 1;
  const Vector roots = diagonal.cwiseSqrt();
  const Vector link_roots = links.cwiseSqrt();
  Dense result(size + linked, columns.cols());
  for (Index j = 0; j < result.cols(); ++j) {
    double* const x = result.col(j).data();
    std::copy_n(columns.col(j).data(), size, x);
    if (nodes != nullptr) {
      const Vector u = levels(diagonal, x);
      for (Index i = 0; i < size; ++i) x[i] -= u[(*nodes)[i]];
      for (Index k = 0; k < linked; ++k) x[size + k] = link_roots[k] * (u[k] - u[k + 1]);
    }
    for (Index i = 0; i < size; ++i) x[i] *= roots[i];
  }
  return result;
}

Vector Curvature::root_solve(const Vector& theta) const {
  const Index size = diagonal.size();
  const Index linked = links.isZero(0.0) ? 0 : links.size() - 1;
  Vector result(size + linked);
  for (Index i = 0; i < size; ++i) result[i] = theta[i] / std::sqrt(diagonal[i]);
  if (linked == 0) return result;
  // Each link carries all of theta that lies before it.
  Vector sums = Vector::Zero(links.size());
  for (Index i = 0; i < size; ++i) sums[(*nodes)[i]] += theta[i];
  double carried = 0.0;
  for (Index k = 0; k < linked; ++k) {
    carried = links[k] > 1e-20 ? carried + sums[k] : 0.0;
    result[size + k] = carried == 0.0 ? 0.0 : carried / std::sqrt(links[k]);
  }
  return result;
}

}  // namespace spinnerfit
