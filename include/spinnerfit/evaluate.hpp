// Nested cross-validation, and a permutation test of what the matrices add to the covariates.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "spinnerfit/cohort.hpp"
#include "spinnerfit/matrix.hpp"
#include "spinnerfit/options.hpp"
#include "spinnerfit/tasks.hpp"

namespace spinnerfit {

struct EvaluationOptions {
  /// For every fit. Its folds are the inner ones; its seed, threads and progress are the whole
  /// run's. A penalty, grid or weights that it gives go to the methods that have that penalty.
  Options fit;
  /// Compared on the same folds. Empty: `fit.method` alone.
  std::vector<Method> methods;
  /// By default `fit.folds`. A cohort's own folds take the place of random outer folds.
  std::optional<int> outer_folds;
  /// How often the outer folds are drawn.
  int repeats = 1;
  /// Each one repeats the whole evaluation, tuning included.
  int permutations = 0;
  /// The gap that each outer fit must reach, in place of `fit.tolerance`.
  double tolerance = 1e-4;
  /// If positive, a p-value is settled once so many permutations have done as well as the data, and
  /// the permutations end when all are (Besag and Clifford, 1991).
  int stop_after = 0;
};

/// A figure with its 95% interval, from resampling the groups of held-out subjects, and widened
/// for how the models vary with their training subjects. NaN where it is undefined, as when most
/// resamples lack a class.
struct Estimate {
  double value = 0.0;
  double standard_error = 0.0;
  double lower = 0.0;
  double upper = 0.0;
};

/// A metric over all held-out subjects, averaged over the repeats. A correlation, AUC or
/// concordance is the mean of the folds' own, unless they are too small.
struct MetricScore {
  /// Gaussian: r2, correlation, mae. Binomial: auc, balanced_accuracy, log_loss. Poisson: deviance,
  /// correlation, mae. Multinomial: balanced_accuracy, log_loss, auc. Cox: concordance, deviance.
  std::string metric;
  Estimate score;
  /// This score less that of each method before it in the evaluation, the baseline first.
  std::vector<Estimate> differences;
  /// The difference from the baseline in each permutation.
  std::vector<double> permuted;
  /// Absent without permutations, and for the baseline.
  std::optional<double> p_value;
};

struct MethodEvaluation {
  /// The method's name, or "covariates" for the baseline.
  std::string method;
  /// Held-out expected outcomes: a row for each repeat, and in it what `predict` would give.
  Matrix predictions;
  std::vector<MetricScore> scores;
  /// The outer fits, repeat by repeat and fold by fold. Empty for the baseline.
  std::vector<TaskFit> fits;
};

struct Evaluation {
  /// The covariates-only baseline, then the methods in the order given.
  std::vector<MethodEvaluation> methods;
  /// For each repeat, each subject's outer fold, from 0.
  std::vector<std::vector<int>> folds;
  /// Converged if every outer fit did, those of the permutations too.
  Status status = Status::converged;
  std::vector<std::string> warnings;
};

/// One task for each method, outer fold and repeat; first for the data, then for each permutation.
/// Like all that follow, it throws InputError if the cohort or the options cannot be used.
std::size_t count_tasks(const Cohort& cohort, const EvaluationOptions& options);

TaskResult run_task(const Cohort& cohort, const EvaluationOptions& options, std::size_t task);

/// Runs these tasks side by side on `options.fit.threads` threads.
void run_tasks(const Cohort& cohort, const EvaluationOptions& options,
               std::span<const std::size_t> tasks, const TaskSink& sink);

/// With `stop_after`: how many of the first tasks should have results before this is asked again.
/// Once they all have, they suffice. Without it, that is all tasks.
std::size_t count_needed_tasks(const Cohort& cohort, const EvaluationOptions& options,
                               std::span<const TaskResult> results);

/// Needs every needed task's result once, in any order. Of the cohort's edges it reads only the
/// number of rows, so they may have no columns.
Evaluation summarize(const Cohort& cohort, const EvaluationOptions& options,
                     std::span<const TaskResult> results);

/// Runs every task and summarises them.
Evaluation evaluate(const Cohort& cohort, const EvaluationOptions& options = {});

}  // namespace spinnerfit
