#pragma once

#include "linalg/eigen.hpp"
#include "linalg/parallel.hpp"

namespace spinnerfit {

/// Minimises |y - X x|^2 / 2 + sum_j (l1_j |x_j| + ridge_j x_j^2 / 2) over a working set.
struct QuadraticLasso {
  const Dense& columns;
  const Vector& l1;
  const Vector& ridge;

  /// Improves x, and its residual y - X x, until no optimality condition is violated by more than
  /// `accuracy` times its l1 penalty. Returns the number of sweeps.
  int minimize(Vector& x, Vector& residual, double accuracy, int most_sweeps,
               Workers& workers) const;
  /// The same, where the first `count` columns have one ridge penalty and no other. They are solved
  /// for exactly, since coordinates would crawl along them.
  int minimize_beside(Index count, Vector& x, Vector& residual, double accuracy, int most_sweeps,
                      Workers& workers) const;

 private:
  /// One pass of coordinate descent; returns the largest relative violation that it met.
  double sweep(Vector& x, Vector& residual, const Vector& squares) const;
  /// Coordinate descent crawls where columns are correlated, but finds the signs early. Given
  /// those, the problem is a linear system.
  void step_on_support(Vector& x, Vector& residual) const;
  /// The same, while columns leave and join the support one at a time.
  void pivot(Vector& x, Vector& residual, double accuracy) const;
  [[nodiscard]] double objective(const Vector& x, const Vector& residual) const;
};

}  // namespace spinnerfit
