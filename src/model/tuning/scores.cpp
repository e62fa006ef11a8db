#include "model/tuning/scores.hpp"

#include <algorithm>
#include <cmath>

#include "families/ranking.hpp"
#include "model/tuning/site_levels.hpp"

namespace spinnerfit {

Vector tuning_deviances(const Sample& sample, const Options& options, const Vector& eta) {
  return deviances(options.family, sample, SiteLevels(sample, options).refitted(eta));
}

Score score_folds(const Sample& sample, const Folds& folds, const Vector& eta,
                  const Options& options) {
  const Index predictors = eta.size() / sample.size();
  Vector errors = Vector::Zero(folds.count);
  Vector weights = Vector::Zero(folds.count);
  const Vector each = tuning_deviances(sample, options, eta);
  const bool by_class = options.measure == Measure::auc && predictors > 1;
  const Vector ranked = by_class ? expected_outcomes(options.family, eta, predictors) : eta;
  for (int fold = 0; fold < folds.count; ++fold) {
    const std::vector<Index> places = folds.held_out(fold);
    const Vector subject_weights = sample.weights(places);
    const double weight = subject_weights.sum();
    if (options.measure == Measure::auc) {
      const std::optional<double> auc = area_under_curve(
          sample.outcome(places), ranked(folds.held_out(fold, predictors)), subject_weights);
      if (!auc) continue;
      errors[fold] = 1.0 - *auc;
    } else if (weight > 0.0) {
      errors[fold] = subject_weights.dot(each(places)) / weight;
    }
    weights[fold] = weight;
  }
  const auto used = static_cast<double>((weights.array() > 0.0).count());
  if (used == 0.0) {
    throw InputError(
        "no fold holds both classes, so none has an AUC; use fewer folds, or the deviance");
  }
  weights /= weights.sum();
  const double error = weights.dot(errors);
  const double variance = weights.dot((errors.array() - error).square().matrix());
  return {error, std::sqrt(variance / std::max(used - 1.0, 1.0))};
}

Score paired_gain(const Sample& sample, const Options& options, const Vector& eta,
                  const Vector& rival) {
  const Eigen::ArrayXd gains =
      tuning_deviances(sample, options, rival) - tuning_deviances(sample, options, eta);
  const Eigen::ArrayXd shares = sample.weights / sample.weights.sum();
  const double gain = (shares * gains).sum();
  return {gain, (shares * (gains - gain)).matrix().norm()};
}

}  // namespace spinnerfit
