// The lasso by pivoting, for the few hundred columns of a working set that nearly interpolates.
#pragma once

#include <vector>

#include "linalg/eigen.hpp"

namespace spinnerfit {

/// Minimises x'Hx / 2 - c'x + sum_j l1_j |x_j|. With the signs fixed that is a linear system; each
/// pivot follows its solution until a sign would change, or frees the column that is pulled
/// hardest.
class ActiveSet {
 public:
  /// `hessian` is a lower triangle, and `descent` is c - Hx at this x, which the pivots then
  /// change.
  ActiveSet(Dense hessian, Vector descent, const Vector& l1, Vector& x);

  /// Until no column's pull exceeds its penalty by more than the share `accuracy`, or for `most`
  /// pivots.
  void pivot(double accuracy, Index most);

 private:
  void add(Index column, double sign);
  void remove(Index place);
  /// Returns whether it got to the solution for the present signs.
  bool advance();

  Dense hessian_;
  Vector descent_;
  const Vector& l1_;
  Vector& x_;
  std::vector<Index> active_;
  Vector signs_;
  /// R, with R'R the Hessian of the active columns.
  Dense factor_;
};

}  // namespace spinnerfit
