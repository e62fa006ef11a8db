#pragma once

#include <memory>
#include <utility>

#include "cohort/sample.hpp"
#include "model/training/training_set.hpp"

namespace spinnerfit {

/// What every step of one fit needs.
struct Job {
  const Sample& sample;
  const Options& options;
  Workers& workers;
  /// The l1 penalty's packed weights.
  std::shared_ptr<const Vector> weights;
  /// A fit inside a larger task leaves the progress to that.
  bool reports_progress = !workers.in_task();

  [[nodiscard]] Request request(const TrainingSet& training, const Penalties& penalties,
                                double tolerance) const {
    Request asked{training.units().for_solver(penalties), weights, tolerance,
                  options.max_iterations};
    if (options.background) asked.background = std::exchange(asked.penalties.ridge, 0.0);
    return asked;
  }
  void step_done() const {
    if (reports_progress) workers.advance();
  }
};

/// `fit` for callers that have checked the cohort and own the threads.
Fit fit_sample(const Sample& sample, const Options& options, Workers& workers);

}  // namespace spinnerfit
