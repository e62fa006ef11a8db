#include "solver/active_set.hpp"

#include <cmath>

#include "linalg/kernels.hpp"

namespace spinnerfit {
namespace {

/// Solves R'z = values for the leading part of an upper triangle, in place.
void solve_forwards(const Dense& factor, Index count, double* values) {
  const auto dot = kernels::fastest<double>().dot;
  for (Index k = 0; k < count; ++k)
    values[k] = (values[k] - dot(&factor(0, k), values, k)) / factor(k, k);
}

}  // namespace

ActiveSet::ActiveSet(Dense hessian, Vector descent, const Vector& l1, Vector& x)
    : hessian_(std::move(hessian)),
      descent_(std::move(descent)),
      l1_(l1),
      x_(x),
      signs_(x.size()),
      factor_(x.size(), x.size()) {
  for (Index j = 1; j < x.size(); ++j)
    hessian_.col(j).head(j) = hessian_.row(j).head(j).transpose();
  for (Index j = 0; j < x.size(); ++j) {
    if (hessian_(j, j) > 0.0 && (x[j] != 0.0 || l1[j] == 0.0)) add(j, std::copysign(1.0, x[j]));
  }
}

void ActiveSet::add(Index column, double sign) {
  const Index count = std::ssize(active_);
  auto own = factor_.col(count);
  for (Index k = 0; k < count; ++k) own[k] = hessian_(active_[k], column);
  solve_forwards(factor_, count, own.data());
  // A dependent column gets a long step, which ends where another column leaves.
  const double square = hessian_(column, column);
  own[count] = std::sqrt(std::max(square - own.head(count).squaredNorm(), 0.0) + 1e-11 * square);
  active_.push_back(column);
  signs_[column] = sign;
}

void ActiveSet::remove(Index place) {
  active_.erase(active_.begin() + place);
  const Index count = std::ssize(active_);
  for (Index k = place; k < count; ++k) factor_.col(k).head(k + 2) = factor_.col(k + 1).head(k + 2);
  for (Index k = place; k < count; ++k) {
    const double length = std::hypot(factor_(k, k), factor_(k + 1, k));
    const double cosine = factor_(k, k) / length;
    const double sine = factor_(k + 1, k) / length;
    for (Index j = k; j < count; ++j) {
      const double upper = factor_(k, j);
      factor_(k, j) = cosine * upper + sine * factor_(k + 1, j);
      factor_(k + 1, j) = cosine * factor_(k + 1, j) - sine * upper;
    }
  }
}

bool ActiveSet::advance() {
  const auto add_multiple = kernels::fastest<double>().add_multiple;
  const Index count = std::ssize(active_);
  Vector step(count);
  for (Index k = 0; k < count; ++k)
    step[k] = descent_[active_[k]] - l1_[active_[k]] * signs_[active_[k]];
  solve_forwards(factor_, count, step.data());
  double length = 1.0;
  Index blocking = -1;
  for (Index k = count; k-- > 0;) {
    step[k] /= factor_(k, k);
    add_multiple(step.data(), -step[k], &factor_(0, k), k);
    const Index j = active_[k];
    if (l1_[j] == 0.0 || !(step[k] * signs_[j] < 0.0) || -x_[j] / step[k] >= length) continue;
    length = std::max(-x_[j] / step[k], 0.0);
    blocking = k;
  }
  if (!step.allFinite()) return true;
  for (Index k = 0; k < count; ++k) {
    x_[active_[k]] += length * step[k];
    add_multiple(descent_.data(), -length * step[k], &hessian_(0, active_[k]), descent_.size());
  }
  if (blocking < 0) return true;
  x_[active_[blocking]] = 0.0;
  remove(blocking);
  return false;
}

void ActiveSet::pivot(double accuracy, Index most) {
  for (Index pivots = 0; pivots < most; ++pivots) {
    if (!advance()) continue;
    Vector pulls = (l1_.array() > 0.0).select(descent_.cwiseAbs().cwiseQuotient(l1_), 0.0);
    for (const Index j : active_) pulls[j] = 0.0;
    Index hardest = 0;
    if (!(pulls.maxCoeff(&hardest) > 1.0 + accuracy)) return;
    add(hardest, std::copysign(1.0, descent_[hardest]));
  }
}

}  // namespace spinnerfit
