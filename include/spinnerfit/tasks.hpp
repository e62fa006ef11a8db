// Evaluation and stability are lists of independent tasks, each of which is one fit. A task's
// result depends on the cohort, the options and its number alone, so tasks may run anywhere, in any
// order.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "spinnerfit/clusters.hpp"
#include "spinnerfit/fit.hpp"

namespace spinnerfit {

/// How a task's fit ended.
struct TaskFit {
  Penalties penalties;
  double relative_gap = 0.0;
  Status status = Status::converged;
  /// The worst gap among the cells that tuned it, or 0 if nothing was tuned.
  double tuning_gap = 0.0;
  /// The number of non-zero edges.
  std::size_t n_edges = 0;

  bool operator==(const TaskFit&) const = default;
};

/// Plain data, to be stored or sent unrounded and handed to `summarize`. Every number is finite.
struct TaskResult {
  /// From 0.
  std::size_t task = 0;
  TaskFit fit;
  /// In rising order. Evaluation: the held-out subjects. Stability: the selected packed edges. With
  /// a matrix for each class, those of class k are raised by k times the number of subjects or
  /// edges.
  std::vector<std::size_t> indices;
  /// One for each index: a linear predictor, or a standardised coefficient.
  std::vector<double> values;
  /// Empty in an evaluation.
  std::vector<Cluster> clusters;
};

/// Receives each result as its task ends: one call at a time, from any thread, in any order.
using TaskSink = std::function<void(TaskResult)>;

}  // namespace spinnerfit
