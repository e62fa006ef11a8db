// The part of a training set that has no matrices: the outcome, beside the covariates.
#pragma once

#include "prepare/covariate_basis.hpp"
#include "solver/loss.hpp"

namespace spinnerfit {

/// The linear predictors of some subjects, but for their signal: offset + basis * covariates.
struct FixedPart {
  Dense basis;
  Vector offset;

  [[nodiscard]] Vector at(const Vector& covariates) const { return offset + basis * covariates; }
};

class Response {
 public:
  /// For subjects of positive weight.
  Response(const Sample& sample, const Options& options);

  /// With an outcome and case weights of size 1.
  [[nodiscard]] const Loss& loss() const { return loss_; }
  /// What the user's outcome is in those units.
  [[nodiscard]] double unit() const { return unit_; }
  /// Least squares takes case weights as factors of its rows; other losses keep them.
  [[nodiscard]] const Vector& row_factors() const { return row_factors_; }
  [[nodiscard]] const CovariateBasis& basis() const { return basis_; }

  [[nodiscard]] FixedPart fixed_part(const Sample& subjects) const;
  /// From a solution's covariates to coefficients on the whole basis, in a column a predictor.
  [[nodiscard]] Dense on_basis(const Vector& covariates) const;

 private:
  Vector row_factors_;
  CovariateBasis basis_;
  /// How many of the last columns of the basis the loss has.
  Index free_ = 0;
  /// For least squares, the outcome's coefficients on the basis.
  Vector outcome_on_basis_;
  double unit_ = 1.0;
  Loss loss_;
};

/// A loss's coefficients on the last of `rows` columns, in a column for each predictor.
Dense by_predictor(const Vector& covariates, Index rows, Index predictors);

}  // namespace spinnerfit
