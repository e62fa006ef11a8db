// The scores of held-out predictions that an evaluation reports.
#pragma once

#include <array>
#include <string_view>

#include "linalg/eigen.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

/// Held-out predictions, with what no weighting of the subjects changes.
struct Predictions {
  Predictions(Family family, Vector observed, const Vector& eta);

  Vector outcome;
  Vector expected;
  Vector deviance;
};

struct Metric {
  std::string_view name;
  /// 1 if a higher score is better, and -1 if a lower is.
  double direction;
  /// NaN if the weighted outcomes do not vary and the metric needs them to.
  double (*score)(const Predictions& predictions, const Vector& weights);
};

using Metrics = std::array<Metric, 3>;

/// The family's main metric comes first.
Metrics metrics_of(Family family);

}  // namespace spinnerfit
