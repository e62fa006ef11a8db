#include "model/diagnostics/held_out_gain.hpp"
#include "families/family.hpp"
#include "model/training/baseline.hpp"
#include "model/training/unseen_levels.hpp"
#include "model/tuning/scores.hpp"

namespace spinnerfit {

double gain_beyond_luck(const Sample& sample, const Options& options, const Vector& eta,
                        const Vector& rival) {
  const Score gain = paired_gain(sample, options, eta, rival);
  return gain.error - 2.0 * gain.standard_error;
}

Vector held_out_baseline(const Sample& sample, const Folds& folds, const Options& options) {
  const Index predictors = rules_of(options.family).predictors(sample);
  Vector eta(predictors * sample.size());
  for (int fold = 0; fold < folds.count; ++fold) {
    const Sample training = sample.subset(folds.training(fold));
    const std::vector<Index> places = folds.held_out(fold);
    eta(folds.held_out(fold, predictors)) = baseline_predictor(
        training, with_unseen_levels_averaged(sample.subset(places), training), options);
  }
  return eta;
}

HeldOutGain held_out_gain(const Sample& sample, const Options& options, const Vector& eta,
                          const Vector& baseline) {
  const Score gain = paired_gain(sample, options, eta, baseline);
  return {gain.error, gain.standard_error,
          sample.weights.dot(tuning_deviances(sample, options, baseline)) / sample.weights.sum(),
          !(gain_beyond_luck(sample, options, eta, baseline) > 0.0)};
}

void add_gains_of_parts(HeldOutGain& gain, const Sample& sample, const Options& options,
                        const Vector& eta, const Vector& baseline, const Vector& background,
                        const Vector* alone) {
  gain.structured = paired_gain(sample, options, eta - background, baseline).error;
  gain.background = paired_gain(sample, options, baseline + background, baseline).error;
  if (alone != nullptr && !(gain_beyond_luck(sample, options, eta, *alone) > 0.0))
    gain.within_noise = true;
}

}  // namespace spinnerfit
