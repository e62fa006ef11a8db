// The ADMM's step in theta: (softness + K / rho) change = target - softness theta - A Z.
#pragma once

#include <span>

#include "solver/problem.hpp"

namespace spinnerfit {

/// One problem's variables with an entry a subject.
///
/// For least squares the target is the outcome, and the softness 1. Any other loss is split off as
/// a block of its own, with `residual` as its copy of theta and `eta` as their multiplier. It then
/// meets the matrices as a least-squares term does, so one eigenbasis of K serves every iteration.
template <typename Real>
struct SubjectSide {
  explicit SubjectSide(const Problem& problem);

  /// Prepares for penalties that are `factor` times the last ones.
  void rescale(const Loss& loss, double factor);

  Vector theta;
  /// A Z, the signal of the matrix that the step starts from.
  Vector signal;
  double rho = 0.0;

  double softness = 1.0;
  Vector eta;
  Vector residual;
  Vector curvature;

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
  /// K's eigenvalues, raised by their rounding error, so that a step never overshoots.
  Vector values_;
  Batch<Real> batch_;
};

}  // namespace spinnerfit
