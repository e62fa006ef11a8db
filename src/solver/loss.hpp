#pragma once

#include <memory>

#include "families/family.hpp"
#include "families/likelihood.hpp"
#include "families/outcomes.hpp"

namespace spinnerfit {

/// constant + a family's loss at eta = offset + basis gamma + signal. The signal is the matrices'
/// part, and gamma is not penalised. Each vector has an entry for each subject and predictor.
///
/// A Gaussian loss comes with all of that taken out of the outcome and the design beforehand: unit
/// weights, no offset and an empty basis.
struct Loss {
  Family family = Family::gaussian;
  Index predictors = 1;
  /// Null for least squares, which has `outcome` instead.
  std::shared_ptr<const Likelihood> likelihood;
  Vector outcome;
  Vector offset;
  /// Orthonormal columns that span the covariates, without the shifts that change nothing.
  Dense basis;
  double constant = 0.0;

  static Loss least_squares(Vector outcome, double constant = 0.0);
  /// `offset` and `covariates` have a row a subject, and serve each of its predictors.
  static Loss of(Family family, const Outcomes& outcomes, const Vector& offset,
                 const Dense& covariates);

  [[nodiscard]] const FamilyRules& rules() const { return rules_of(family); }
  [[nodiscard]] bool is_least_squares() const { return likelihood == nullptr; }
  [[nodiscard]] Index size() const { return offset.size(); }
  [[nodiscard]] Index subjects() const { return size() / predictors; }

  [[nodiscard]] double value(const Vector& eta) const;
  /// Minus the gradient, and the Hessian.
  void derivatives(const Vector& eta, Vector& residual, Curvature& curvature) const;
  /// Takes out the covariates, and the shifts that change nothing.
  void project(Vector& values) const;

  /// The dual objective, for a theta that is orthogonal to the basis; minus infinity outside of
  /// its domain.
  [[nodiscard]] DualValue dual(const Vector& theta) const;
  /// Moves a theta that has left the domain back into it, and says whether it had to.
  bool repair_dual(Vector& theta) const;
  /// Makes theta orthogonal to the basis as a Newton step of the covariates would. Each entry moves
  /// in proportion to its distance from the domain's edge, so that it stays inside.
  void balance(Vector& theta, const Curvature& curvature) const;
};

/// Orthonormal columns, with a row a predictor: 1 for a single one, and else those that sum to 0.
Dense predictor_contrasts(Index predictors);

/// Each column once for each contrast, with a row for each subject and predictor.
Dense for_each_contrast(const Dense& columns, Index predictors);

}  // namespace spinnerfit
