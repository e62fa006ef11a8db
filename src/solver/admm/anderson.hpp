#pragma once

#include "linalg/eigen.hpp"

namespace spinnerfit {

/// Anderson acceleration of an iteration x -> g(x): the next point is the affine combination of
/// the last few images whose residuals g(x) - x combine to the least norm.
template <typename Real>
class Anderson {
 public:
  /// Residuals are measured on the first `measured` entries. The rest are only carried along.
  Anderson(Index size, Index measured);

  /// Forgets the past, for when the map has changed.
  void reset();
  /// Where the caller puts g(x), for the x that it last took from here.
  [[nodiscard]] VectorOf<Real>& point() { return point_; }
  /// Replaces the point by the one to go on from.
  void extrapolate();

 private:
  VectorOf<Real> point_;
  /// The last point that was handed out, the last image, and its residual.
  VectorOf<Real> origin_, image_, residual_;
  /// Differences of successive images and of successive residuals, in a ring of columns.
  DenseOf<Real> image_steps_, residual_steps_;
  Dense gram_;
  Vector overlaps_;
  /// Calls since the last reset.
  Index calls_ = 0;
};

}  // namespace spinnerfit
