#include "families/metrics.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "families/family.hpp"
#include "families/likelihood.hpp"
#include "families/ranking.hpp"

namespace spinnerfit {
namespace {

constexpr double undefined_score = std::numeric_limits<double>::quiet_NaN();
constexpr double unbounded = std::numeric_limits<double>::infinity();

double weighted_mean(const Vector& values, const Vector& weights) {
  return weights.dot(values) / weights.sum();
}

/// Deviations from the mean times the roots of the weights; zeros if they are only rounding.
Vector weighted_deviations(const Vector& values, const Vector& weights) {
  const double mean = weighted_mean(values, weights);
  Vector deviations = (values.array() - mean) * (weights / weights.sum()).array().sqrt();
  if (deviations.norm() <= 1e-13 * std::abs(mean)) deviations.setZero();
  return deviations;
}

double mean_deviance(const Predictions& held_out, const Vector& weights) {
  return weighted_mean(held_out.deviance, weights);
}

double r_squared(const Predictions& held_out, const Vector& weights) {
  const double variance = weighted_deviations(held_out.outcome, weights).squaredNorm();
  return variance > 0.0 ? 1.0 - mean_deviance(held_out, weights) / variance : undefined_score;
}

double pearson_correlation(const Predictions& held_out, const Vector& weights) {
  const Vector outcome = weighted_deviations(held_out.outcome, weights);
  if (outcome.isZero(0.0)) return undefined_score;
  // Eigen leaves a zero vector as it is, so that constant predictions score 0.
  return outcome.normalized().dot(weighted_deviations(held_out.expected, weights).normalized());
}

double mean_absolute_error(const Predictions& held_out, const Vector& weights) {
  return weighted_mean((held_out.outcome - held_out.expected).cwiseAbs(), weights);
}

/// Folds with like outcomes give the same prediction but for rounding, which must break no tie.
Vector without_rounding(const Vector& values) { return (0x1p36 * values).array().round(); }

double held_out_auc(const Predictions& held_out, const Vector& weights) {
  return area_under_curve(held_out.outcome, without_rounding(held_out.expected), weights)
      .value_or(undefined_score);
}

double held_out_concordance(const Predictions& held_out, const Vector& weights) {
  return concordance_index(held_out, without_rounding(held_out.expected.array().log()), weights)
      .value_or(undefined_score);
}

double mean_recall(const Predictions& held_out, const Vector& weights) {
  const Index subjects = weights.size();
  const std::vector<Index> called = likeliest_classes(held_out.expected, subjects);
  Vector totals = Vector::Zero(std::max<Index>(held_out.expected.size() / subjects, 2));
  Vector right = totals;
  for (Index i = 0; i < subjects; ++i) {
    const auto own = static_cast<Index>(held_out.outcome[i]);
    totals[own] += weights[i];
    right[own] += called[i] == own ? weights[i] : 0.0;
  }
  // A resample may lack a rare class, and the others still tell.
  const auto present = static_cast<double>((totals.array() > 0.0).count());
  return present < 2.0 ? undefined_score
                       : right.cwiseQuotient(totals.cwiseMax(1e-300)).sum() / present;
}

double mean_loss(const Predictions& held_out, const Vector& weights) {
  return 0.5 * mean_deviance(held_out, weights);
}

}  // namespace

Vector deviances(Family family, const Outcomes& outcomes, const Vector& eta) {
  return rules_of(family)
      .likelihood(outcomes, eta.size() / outcomes.outcome.size())
      ->deviances(eta);
}

Vector expected_outcomes(Family family, const Vector& eta, Index predictors) {
  return view(rules_of(family).expected(to_std(eta), predictors));
}

std::vector<Index> likeliest_classes(const Vector& probabilities, Index subjects) {
  std::vector<Index> called(subjects);
  for (Index i = 0; i < subjects; ++i) {
    if (probabilities.size() == subjects) called[i] = probabilities[i] > 0.5 ? 1 : 0;
    for (Index c = 1; c * subjects < probabilities.size(); ++c) {
      if (probabilities[c * subjects + i] > probabilities[called[i] * subjects + i] + 1e-12)
        called[i] = c;
    }
  }
  return called;
}

Predictions::Predictions(Family family, const Outcomes& observed, const Vector& eta)
    : Outcomes(observed),
      expected(expected_outcomes(family, eta, eta.size() / outcome.size())),
      deviance(deviances(family, observed, eta)) {}

const Metric metric::r2{"r2", 1.0, r_squared, -unbounded, 1.0};
const Metric metric::correlation{"correlation", 1.0, pearson_correlation, -1.0, 1.0, true};
const Metric metric::mae{"mae", -1.0, mean_absolute_error, 0.0, unbounded};
const Metric metric::deviance{"deviance", -1.0, mean_deviance, 0.0, unbounded};
const Metric metric::auc{"auc", 1.0, held_out_auc, 0.0, 1.0, true};
const Metric metric::balanced_accuracy{"balanced_accuracy", 1.0, mean_recall, 0.0, 1.0};
const Metric metric::log_loss{"log_loss", -1.0, mean_loss, 0.0, unbounded};
const Metric metric::concordance{"concordance", 1.0, held_out_concordance, 0.0, 1.0, true};

Metrics metrics_of(Family family) { return rules_of(family).metrics(); }

}  // namespace spinnerfit
