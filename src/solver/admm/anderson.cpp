#include "solver/admm/anderson.hpp"

#include <algorithm>

#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

constexpr Index memory = 8;

}  // namespace

template <typename Real>
Anderson<Real>::Anderson(Index size, Index measured)
    : point_(size),
      origin_(VectorOf<Real>::Zero(measured)),
      image_steps_(size, memory),
      residual_steps_(measured, memory),
      gram_(Dense::Zero(memory, memory)),
      overlaps_(Vector::Zero(memory)) {}

template <typename Real>
void Anderson<Real>::reset() {
  calls_ = 0;
}

template <typename Real>
void Anderson<Real>::extrapolate() {
  const Index measured = origin_.size();
  origin_ = point_.head(measured) - origin_;
  if (calls_ > 2 && origin_.norm() > 2 * residual_.norm()) {
    // The last extrapolation went astray.
    point_ = image_;
    calls_ = 0;
  }
  const Index used = std::min(calls_ - 1, memory);
  const Index slot = (calls_ - 2) % memory;
  if (used > 0) {
    image_steps_.col(slot) = point_ - image_;
    residual_steps_.col(slot) = origin_ - residual_;
  }
  image_ = point_;
  residual_ = origin_;
  ++calls_;
  if (used > 0) {
    for (Index k = 0; k < used; ++k) {
      gram_(k, slot) = gram_(slot, k) = residual_steps_.col(k).dot(residual_steps_.col(slot));
      overlaps_[k] = residual_steps_.col(k).dot(residual_);
    }
    Dense system = gram_.topLeftCorner(used, used);
    system.diagonal().array() += 1e-4 * system.diagonal().array() + 1e-5 * residual_.squaredNorm();
    Vector shares = overlaps_.head(used);
    if (solve_positive_definite(std::move(system), shares)) {
      point_.noalias() -= image_steps_.leftCols(used) * shares.cast<Real>();
    }
  }
  origin_ = point_.head(measured);
}

template class Anderson<float>;
template class Anderson<double>;

}  // namespace spinnerfit
