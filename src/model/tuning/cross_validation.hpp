// Runs work on every fold, and keeps the held-out predictions of each candidate.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "model/training/folds.hpp"
#include "model/training/training_set.hpp"
#include "prepare/preparation.hpp"

namespace spinnerfit {

/// One fold while it is worked on. It is built anew for each pass, so that memory does not grow
/// with the number of folds.
struct Fold {
  int index;
  const TrainingSet& training;
  Problem& problem;
  const HeldOut& held_out;

  /// In single precision a solver may stall, so it gives up early and leaves the rest to a retry.
  [[nodiscard]] Request within_precision(Request request) const;
};

/// The cheapest precision that can certify this gap.
inline Precision precision_for(double tolerance) {
  return tolerance >= 1e-4 ? Precision::single : Precision::full;
}

class CrossValidation {
 public:
  CrossValidation(Prepared prepared, const Options& options, Workers& workers);
  CrossValidation(const Sample& sample, const Options& options, Workers& workers)
      : CrossValidation(Prepared{{}, sample}, options, workers) {}

  [[nodiscard]] const Folds& folds() const { return folds_; }
  /// That of a typical fold's training set.
  [[nodiscard]] Index training_size() const {
    return sample_.size() - sample_.size() / folds_.count;
  }
  [[nodiscard]] std::size_t size() const { return candidates_.size(); }

  /// Adds a candidate without results, and returns its number.
  std::size_t add(const Cell& cell);
  void for_each_fold(Precision precision, const std::function<void(const Fold&)>& work);
  /// Takes a candidate's solution in a fold, in place of any earlier one. Thread-safe.
  void record(std::size_t candidate, const Fold& fold, const Solution& solution);

  /// Whether the candidate's solution in a fold has this gap, or cannot have any.
  [[nodiscard]] bool reached(std::size_t candidate, int fold, double tolerance) const;
  /// Whether every fold's solver met what it was last asked for.
  [[nodiscard]] bool converged(std::size_t candidate) const;
  [[nodiscard]] Cell cell(std::size_t candidate) const;
  [[nodiscard]] std::vector<Cell> cells() const;
  /// Whether one candidate has the lower error, and a deviance that is lower by more than the
  /// standard error of the subjects' paired differences.
  [[nodiscard]] bool clearly_better(std::size_t candidate, std::size_t rival) const;
  /// Each subject's held-out linear predictor, and the part of it that is the background's.
  [[nodiscard]] const Vector& eta(std::size_t candidate) const {
    return candidates_[candidate].eta;
  }
  [[nodiscard]] const Vector& background(std::size_t candidate) const {
    return candidates_[candidate].background;
  }
  /// Each subject's held-out prediction.
  [[nodiscard]] std::vector<double> held_out(std::size_t candidate) const;

 private:
  struct Result {
    double relative_gap = std::numeric_limits<double>::infinity();
    bool converged = false;
    bool exists = true;
    bool tried = false;
  };
  struct Candidate {
    /// Its score is worked out when it is asked for, and kept until the next result.
    mutable Cell cell;
    mutable std::vector<char> scored;
    Vector eta;
    Vector background;
    std::vector<Result> results;
  };

  /// What no outcome changes of a fold, in single precision.
  struct Designs {
    RowMatrix training, held_out;
    std::shared_ptr<const Spectrum> spectrum;
  };

  [[nodiscard]] std::shared_ptr<const Designs> designs_of(const TrainingSet& training,
                                                          const Sample& held_out) const;
  void run_fold(int index, Precision precision, const std::function<void(const Fold&)>& work);

  Prepared prepared_;
  const Sample& sample_;
  const Options& options_;
  Workers& workers_;
  Folds folds_;
  Index predictors_;
  std::vector<Candidate> candidates_;
  /// Kept between passes, for as many folds as fit in a share of the design's own size.
  std::vector<std::shared_ptr<const Spectrum>> spectra_;
  /// Likewise, unless they would hold on to matrices of their own.
  std::vector<std::optional<TrainingSet>> training_sets_;
  /// Kept if they are small, for a quick search, whose many passes do little else.
  std::vector<std::shared_ptr<const Designs>> designs_;
};

}  // namespace spinnerfit
