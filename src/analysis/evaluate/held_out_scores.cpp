#include "analysis/evaluate/held_out_scores.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "cohort/label_sizes.hpp"
#include "families/family.hpp"
#include "linalg/student.hpp"
#include "model/training/baseline.hpp"

namespace spinnerfit {
namespace {

/// Whether most subjects are in folds whose outcomes can be ranked, unlike sites of one class.
bool folds_hold_comparisons(const Sample& sample, const Folds& folds, Family family) {
  const Index predictors = rules_of(family).predictors(sample);
  const Metrics metrics = metrics_of(family);
  const Metric& metric = *std::ranges::find(metrics, true, &Metric::compares);
  double weight = 0.0;
  for (int fold = 0; fold < folds.count; ++fold) {
    const Sample part = sample.subset(folds.held_out(fold));
    if (part.weights.isZero(0.0)) continue;
    const Predictions flat(family, part, Vector::Zero(predictors * part.size()));
    if (std::isfinite(metric.score(flat, part.weights))) weight += part.weights.sum();
  }
  return 2.0 * weight > sample.weights.sum();
}

}  // namespace

FoldComparisons::FoldComparisons(const Sample& sample, const Folds& folds, const Options& options)
    : folds_(folds) {
  if (are_large(folds.labels) && folds_hold_comparisons(sample, folds, options.family)) return;
  const Index predictors = rules_of(options.family).predictors(sample);
  Sample bare = sample;
  bare.covariates.resize(sample.size(), 0);
  shifts_.resize(predictors * sample.size());
  for (int fold = 0; fold < folds.count; ++fold) {
    Sample held_out = bare.subset(folds.held_out(fold));
    held_out.offset.setZero();
    shifts_(folds.held_out(fold, predictors)) =
        baseline_predictor(bare.subset(folds.training(fold)), held_out, options);
  }
  for (Index first = 0; first < shifts_.size(); first += sample.size())
    shifts_.segment(first, sample.size()).array() -= shifts_.segment(first, sample.size()).mean();
}

HeldOutScores::HeldOutScores(const Sample& sample, const FoldComparisons& comparisons,
                             Family family, const Vector& eta)
    : all_(family, sample, eta) {
  if (!comparisons.within_folds()) {
    std::vector<Index> places(sample.size());
    std::iota(places.begin(), places.end(), 0);
    parts_.push_back({std::move(places), {family, sample, eta - comparisons.shifts_}});
    return;
  }
  const Folds& folds = comparisons.folds_;
  for (int fold = 0; fold < folds.count; ++fold) {
    const std::vector<Index> places = folds.held_out(fold);
    parts_.push_back(
        {places,
         {family, sample.subset(places), eta(folds.held_out(fold, eta.size() / sample.size()))}});
  }
}

double HeldOutScores::score(const Metric& metric, const Vector& weights) const {
  if (!metric.compares) return metric.score(all_, weights);
  double sum = 0.0;
  double total = 0.0;
  for (const auto& [places, predictions] : parts_) {
    const Vector own = weights(places);
    const double score = metric.score(predictions, own);
    if (!std::isfinite(score)) continue;
    sum += own.sum() * score;
    total += own.sum();
  }
  return total > 0.0 ? sum / total : std::numeric_limits<double>::quiet_NaN();
}

// The bootstrap holds the models fixed, but each subject also trains those of the other folds. For
// K folds that multiplies the variance by 1 + K / (K - 1) (Nadeau and Bengio, 2003). The bootstrap
// of G groups also takes their variance to be known, and G - 1 in G of what it is.
Widening::Widening(int folds, std::size_t groups) {
  constexpr double normal_quantile = 1.959963984540054;
  const auto freedom = static_cast<double>(groups - 1);
  of_error = std::sqrt((1.0 + folds / (folds - 1.0)) * (1.0 + 1.0 / freedom));
  of_interval = of_error * Student(freedom).height(0.025) / normal_quantile;
}

Estimate with_interval(double value, std::vector<double> draws, const Widening& widening) {
  const std::size_t undefined =
      std::erase_if(draws, [](double draw) { return !std::isfinite(draw); });
  constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
  if (undefined > draws.size()) return {value, unknown, unknown, unknown};
  std::sort(draws.begin(), draws.end());
  const auto all = view(draws).array();
  const double variance = (all - all.mean()).square().sum() / static_cast<double>(all.size() - 1);
  const std::size_t tail = draws.size() / 40;
  const double middle = draws[draws.size() / 2];
  return {value, widening.of_error * std::sqrt(variance),
          value + widening.of_interval * (draws[tail] - middle),
          value + widening.of_interval * (draws[draws.size() - 1 - tail] - middle)};
}

}  // namespace spinnerfit
