#pragma once

#include <string>

#include "cohort/sample.hpp"

namespace spinnerfit {

/// An orthonormal basis of the intercept and the covariates. A covariate that depends on those
/// before it, as does a level that a training fold lacks, is left out and gets a coefficient of 0.
///
/// It spans any strata too. Outside of `columns`, every subject counts as being in their average.
class CovariateBasis {
 public:
  /// Each subject's row is first multiplied by its factor.
  CovariateBasis(const Sample& sample, const Vector& row_factors, bool intercept);

  [[nodiscard]] const Dense& columns() const { return columns_; }
  /// How many of the first columns span the intercept and the strata.
  [[nodiscard]] Index levels() const { return levels_; }
  /// The same combinations of any subjects' covariates, without row factors.
  [[nodiscard]] Dense apply(const Dense& covariates) const;
  /// From coefficients on the basis to the intercept, followed by one for each covariate.
  [[nodiscard]] Vector coefficients(const Vector& on_basis) const { return map_ * on_basis; }
  /// The first dependence among the covariates in words, or nothing.
  [[nodiscard]] const std::string& dependence() const { return dependence_; }

 private:
  Dense columns_;
  Dense map_;
  Index levels_ = 0;
  std::string dependence_;
};

}  // namespace spinnerfit
