#pragma once

#include <vector>

#include "linalg/eigen.hpp"

namespace spinnerfit {

/// A loss's Hessian H in the linear predictors. Every family's has the form
///
///     x'Hx = min over u of  sum_i diagonal_i (x_i - u[node_i])^2 + sum_k links_k (u_k - u_k+1)^2,
///
/// so that products and solutions take linear time. A node is a subject whose classes compete, or
/// a time at which those at risk do. Without nodes, u is zero.
struct Curvature {
  Vector diagonal;
  /// The likelihood's own, or null.
  const std::vector<Index>* nodes = nullptr;
  /// One for each node.
  Vector links;
  /// Each subject's weight in a least-squares approximation.
  Vector per_subject;
  /// The mean of H's eigenvalues, without those that are always zero.
  double typical = 0.0;

  /// For a loss that is a sum over the entries.
  void set_diagonal(Vector values);

  [[nodiscard]] Dense times(const Dense& columns) const;
  /// (I + softness H)^-1 right.
  [[nodiscard]] Vector solve_shifted(double softness, const Vector& right) const;
  /// R columns, where H = R'R. R has a row for each entry, and for each node if any are linked.
  [[nodiscard]] Dense root_times(const Dense& columns) const;
  /// An r with R'r = theta, for a positive diagonal and a theta in the range of H.
  [[nodiscard]] Vector root_solve(const Vector& theta) const;

 private:
  /// The best u for x, were `masses` the diagonal.
  [[nodiscard]] Vector levels(const Vector& masses, const double* x) const;
};

}  // namespace spinnerfit
