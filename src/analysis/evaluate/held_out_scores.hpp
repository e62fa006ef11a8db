// The scores of one method's predictions in one repeat of the outer folds, and their intervals.
#pragma once

#include <vector>

#include "families/metrics.hpp"
#include "model/training/folds.hpp"
#include "spinnerfit/evaluate.hpp"

namespace spinnerfit {

/// A fold with high outcomes leaves a training set with low ones. Subjects of different folds
/// would thus be ranked against the truth, so a metric that compares subjects does so within folds.
class FoldComparisons {
 public:
  FoldComparisons(const Sample& sample, const Folds& folds, const Options& options);

  /// Whether the folds are large enough, and enough of them hold different outcomes.
  [[nodiscard]] bool within_folds() const { return shifts_.size() == 0; }

 private:
  friend class HeldOutScores;

  Folds folds_;
  /// For small folds, which are pooled: how far the level of each subject's training set lies from
  /// the mean of all.
  Vector shifts_;
};

class HeldOutScores {
 public:
  HeldOutScores(const Sample& sample, const FoldComparisons& comparisons, Family family,
                const Vector& eta);

  [[nodiscard]] const Vector& expected() const { return all_.expected; }
  /// NaN where it is undefined.
  [[nodiscard]] double score(const Metric& metric, const Vector& weights) const;

 private:
  struct Part {
    std::vector<Index> places;
    Predictions predictions;
  };

  Predictions all_;
  /// Those within which subjects are compared.
  std::vector<Part> parts_;
};

/// How much wider than the bootstrap's an interval must be, for so many folds and resampled groups.
struct Widening {
  Widening(int folds, std::size_t groups);
  double of_error;
  double of_interval;
};

/// From the bootstrap's draws, as far as they are defined.
Estimate with_interval(double value, std::vector<double> draws, const Widening& widening);

}  // namespace spinnerfit
