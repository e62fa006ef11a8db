// The ADMM's step in theta: (softness + K / rho) change = target - softness theta - A Z.
// A background adds its own signal to A Z, and K / lambda to K / rho.
#pragma once

#include <span>

#include "solver/background.hpp"

namespace spinnerfit {

/// One problem's variables with an entry a subject.
///
/// For least squares the target is the outcome, and the softness 1. Any other loss is split off as
/// a block of its own, with `residual` as its copy of theta and `eta` as their multiplier. It then
/// meets the matrices as a least-squares term does, so one eigenbasis of K serves every iteration.
template <typename Real>
struct SubjectSide {
  /// At the fit with B = 0.
  SubjectSide(const Problem& problem, const EmptyFit& empty);

  /// What the matrices' signal should be, were the loss a sum of squares.
  [[nodiscard]] Vector target(const Loss& loss) const;
  /// Prepares for penalties that are `factor` times the last ones.
  void rescale(const Loss& loss, double factor);

  Vector theta;
  /// A Z, the signal of the matrix that the step starts from.
  Vector signal;
  double rho = 0.0;
  /// 1 / lambda of the background, or 0.
  double looseness = 0.0;

  double softness = 1.0;
  Vector eta;
  Vector residual;

  /// Operands of the batched products.
  PaddedVector<Real> operand;
  PaddedVector<Real> rotated;
  Vector right_side;
};

/// Updates every side's theta, and leaves it in `operand`.
template <typename Real>
class LossStep {
 public:
  LossStep(const Problem& problem, Workers& workers);

  void apply(std::span<SubjectSide<Real>* const> sides);

 private:
  void form_right_side(SubjectSide<Real>& side) const;
  void solve(std::span<SubjectSide<Real>* const> sides);
  void update_split(SubjectSide<Real>& side) const;

  const Problem& problem_;
  Workers& workers_;
  /// K's eigenvalues, for each predictor. They are raised by their error, so that a step never
  /// overshoots.
  Vector values_;
  Batch<Real> batch_;
};

}  // namespace spinnerfit
