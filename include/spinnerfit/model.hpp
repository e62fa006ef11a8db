#pragma once

#include <vector>

#include "spinnerfit/cohort.hpp"
#include "spinnerfit/layout.hpp"
#include "spinnerfit/matrix.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

/// All that prediction needs. The linear predictor is intercept + <A, B> + x'beta + offset, where
/// <A, B> sums over the full matrix, so that each edge of a symmetric matrix counts twice.
struct Model {
  Layout layout;
  Family family = Family::gaussian;
  /// B in the input's units. If symmetric, its diagonal is zero.
  Matrix coefficients;
  /// The training mean of each packed edge, which stands in for a missing value.
  std::vector<double> edge_means;
  double intercept = 0.0;
  std::vector<double> covariate_coefficients;
};

/// The expected outcome of each subject: a probability for the binomial family. Reads only the
/// cohort's layout, edges, covariates and offset.
std::vector<double> predict(const Model& model, const Cohort& cohort);

}  // namespace spinnerfit
