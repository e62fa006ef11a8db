#include "solver/admm/loss_step.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace spinnerfit {
namespace {

/// A fit that nearly orders the outcomes is flat along its own predictor. The split converges
/// fastest with a stiffness much nearer to that curvature than to the typical one.
double softness_for(const Loss& loss, const Curvature& curvature, Vector eta) {
  const double typical = std::max(curvature.typical, 1e-12);
  eta -= loss.offset;
  loss.project(eta);
  const double size = eta.squaredNorm();
  if (!(size > 1e-6)) return 1.0 / typical;
  const double along = eta.dot(curvature.times(eta).col(0)) / size;
  return std::pow(std::clamp(typical / std::max(along, 1e-300), 1.0, 1e6), 0.85) / typical;
}

}  // namespace

template <typename Real>
SubjectSide<Real>::SubjectSide(const Problem& problem, const EmptyFit& empty)
    : theta(empty.fit.residual),
      signal(Vector::Zero(theta.size())),
      eta(empty.fit.eta),
      operand(theta.size()),
      rotated(problem.loss.predictors * problem.spectrum->values.size()) {
  Curvature curvature;
  problem.loss.derivatives(eta, residual, curvature);
  if (!problem.loss.is_least_squares()) softness = softness_for(problem.loss, curvature, eta);
}

template <typename Real>
Vector SubjectSide<Real>::target(const Loss& loss) const {
  if (loss.is_least_squares()) return loss.outcome;
  return eta - loss.offset + softness * residual;
}

template <typename Real>
void SubjectSide<Real>::rescale(const Loss& loss, double factor) {
  rho *= factor;
  if (looseness > 0.0) return;
  theta *= factor;
  if (loss.is_least_squares()) return;
  residual *= factor;
}

template <typename Real>
LossStep<Real>::LossStep(const Problem& problem, Workers& workers)
    : problem_(problem),
      workers_(workers),
      values_(problem.spectrum->values.replicate(problem.loss.predictors, 1)) {
  if (values_.size() == 0) return;
  const double epsilon = problem.design.precision() == Precision::full ? 0x1p-52 : 0x1p-23;
  values_.array() += 16 * epsilon * values_.maxCoeff() + problem.spectrum->shortfall;
}

template <typename Real>
void LossStep<Real>::apply(std::span<SubjectSide<Real>* const> sides) {
  const bool split = !problem_.loss.is_least_squares();
  const int passes = split ? 2 : 1;
  const Spectrum& spectrum = *problem_.spectrum;
  for (SubjectSide<Real>* side : sides) {
    if (side->looseness == 0.0) continue;
    const Vector rotated =
        spectrum.to_eigenbasis(side->theta, workers_)
            .cwiseProduct(Vector(spectrum.values.replicate(problem_.loss.predictors, 1)));
    side->signal += side->looseness * spectrum.from_eigenbasis(rotated, workers_);
  }
  for (int pass = 0; pass < passes; ++pass) {
    for (SubjectSide<Real>* side : sides) form_right_side(*side);
    solve(sides);
    if (split) workers_.for_each(sides.size(), [&](std::size_t k) { update_split(*sides[k]); });
  }
  for (SubjectSide<Real>* side : sides) {
    *side->operand = side->theta.template cast<Real>();
    side->theta = (*side->operand).template cast<double>();
  }
}

template <typename Real>
void LossStep<Real>::form_right_side(SubjectSide<Real>& side) const {
  const Loss& loss = problem_.loss;
  if (loss.is_least_squares()) {
    side.right_side = loss.outcome - side.theta - side.signal;
  } else {
    side.right_side =
        side.eta - loss.offset + side.softness * (side.residual - side.theta) - side.signal;
    loss.project(side.right_side);
  }
  *side.operand = side.right_side.template cast<Real>();
}

/// The step is taken on a residual, so an inexact eigenbasis cannot move the fixed point.
template <typename Real>
void LossStep<Real>::solve(std::span<SubjectSide<Real>* const> sides) {
  const RowMatrix& vectors = problem_.spectrum->vectors;
  const bool diagonal = vectors.cols() == 0;
  const bool complete = vectors.rows() == vectors.cols();
  const Index count = problem_.loss.predictors;
  const auto stiffness = [](const SubjectSide<Real>& side) {
    return side.rho / (1.0 + side.rho * side.looseness);
  };
  // Outside of an incomplete basis K is zero, or for a sketch at most its shortfall. That part is
  // added at the end, for all directions.
  const auto outside = [&](const SubjectSide<Real>& side) {
    return complete ? 0.0 : 1.0 / (side.softness + problem_.spectrum->shortfall / stiffness(side));
  };

  batch_.clear();
  for (SubjectSide<Real>* side : sides) batch_.add(side->operand, side->rotated, count);
  if (!diagonal) vectors.multiply(batch_, workers_);

  batch_.clear();
  for (SubjectSide<Real>* side : sides) {
    const auto factors =
        (side->softness + values_.array() / stiffness(*side)).inverse() - outside(*side);
    (diagonal ? *side->operand : *side->rotated).array() *= factors.template cast<Real>();
    batch_.add(side->rotated, side->operand, count);
  }
  if (!diagonal) vectors.multiply_transposed(batch_, workers_);

  for (SubjectSide<Real>* side : sides) {
    const auto change =
        (*side->operand).template cast<double>() + outside(*side) * side->right_side;
    side->theta += change;
    side->signal += side->right_side - side->softness * change;
  }
}

/// Solves eta + softness loss'(eta) = last eta - softness theta, mostly by one guarded Newton step,
/// since the next iteration will go on from there.
template <typename Real>
void LossStep<Real>::update_split(SubjectSide<Real>& side) const {
  const Loss& loss = problem_.loss;
  loss.project(side.theta);
  const Vector goal = side.eta - side.softness * side.theta;
  Curvature curvature;
  for (int step = 0; step < 20; ++step) {
    loss.derivatives(side.eta, side.residual, curvature);
    const Vector change =
        curvature.solve_shifted(side.softness, goal - side.eta + side.softness * side.residual);
    side.residual = (side.eta + change - goal) / side.softness;
    side.eta += change.cwiseMin(1.0).cwiseMax(-1.0);
    if (!(change.cwiseAbs().maxCoeff() >= 0.1)) break;
  }
  // A softer split takes longer steps, to where the loss is flatter still. The softness follows
  // slowly, or the two would run away together.
  side.softness *= std::pow(softness_for(loss, curvature, side.eta) / side.softness, 1.0 / 32.0);
}

template struct SubjectSide<float>;
template struct SubjectSide<double>;
template class LossStep<float>;
template class LossStep<double>;

}  // namespace spinnerfit
