// Ridge regression of any family at many penalties at once.
#pragma once

#include <functional>
#include <vector>

#include "linalg/parallel.hpp"
#include "solver/regression.hpp"

namespace spinnerfit {

/// Columns F whose coefficients are under the penalty. Each product takes one vector a column.
struct RidgeColumns {
  Index count = 0;
  std::function<Dense(const Dense&)> times;
  std::function<Dense(const Dense&)> transposed_times;
  /// Multiplies by something near (ridge + curvature F'F)^-1.
  std::function<void(Eigen::Ref<Dense>, double ridge, double curvature)> precondition;
};

struct RidgeGoal {
  double ridge = 0.0;
  /// The relative duality gap to reach.
  double tolerance = 0.0;
  std::function<void(double)> watch{};
};

struct RidgeFit {
  /// A column for each predictor. None where the outcome is separated and there is no penalty.
  Dense coefficients;
  /// On the loss's basis.
  Vector covariates;
  double relative_gap = 0.0;
  int iterations = 1;
};

/// For positive penalties, by conjugate gradients. `null` is the fit of the covariates alone.
std::vector<RidgeFit> fit_ridges(const Loss& loss, const Regression& null,
                                 const RidgeColumns& columns, const std::vector<RidgeGoal>& goals,
                                 Workers& workers);

/// For orthogonal columns, and also without a penalty. Least squares then has a closed form.
std::vector<RidgeFit> fit_ridges(const Loss& loss, const Regression& null, const Dense& scores,
                                 const std::vector<RidgeGoal>& goals, Workers& workers);

/// The columns once for each predictor, and zero for the others.
Dense for_each_predictor(const Dense& columns, Index predictors);

}  // namespace spinnerfit
