// The scores of held-out predictions that an evaluation reports.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "families/outcomes.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

/// Each subject's deviance: the squared error, for the Gaussian family.
Vector deviances(Family family, const Outcomes& outcomes, const Vector& eta);

/// Of subjects who have `predictors` linear predictors each.
Vector expected_outcomes(Family family, const Vector& eta, Index predictors);

/// Each subject's likeliest class, from one probability a subject or from one for each class.
std::vector<Index> likeliest_classes(const Vector& probabilities, Index subjects);

/// Held-out predictions, with what no weighting of the subjects changes.
struct Predictions : Outcomes {
  Predictions(Family family, const Outcomes& observed, const Vector& eta);

  Vector expected;
  Vector deviance;
};

struct Metric {
  std::string_view name;
  /// 1 if a higher score is better, and -1 if a lower is.
  double direction;
  /// NaN if the weighted outcomes do not vary and the metric needs them to.
  double (*score)(const Predictions& predictions, const Vector& weights);
  double lowest;
  double highest;
  /// Whether it compares subjects with each other, and so is blind to what all predictions share.
  bool compares = false;
};

/// Those that families choose from.
namespace metric {
extern const Metric r2, correlation, mae, deviance, auc, balanced_accuracy, log_loss, concordance;
}  // namespace metric

using Metrics = std::vector<Metric>;

/// The family's main metric comes first.
Metrics metrics_of(Family family);

}  // namespace spinnerfit
