// How often edges, regions and clusters recur when the model is fitted to resamples of a cohort.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "spinnerfit/clusters.hpp"
#include "spinnerfit/cohort.hpp"
#include "spinnerfit/matrix.hpp"
#include "spinnerfit/options.hpp"
#include "spinnerfit/tasks.hpp"

namespace spinnerfit {

struct StabilityOptions {
  /// For every fit; its seed, threads and progress are the whole run's. Penalties that it gives are
  /// the whole cohort's, and shrink in proportion to a resample's size. Others are tuned anew.
  Options fit;
  int resamples = 100;
  /// Draws as many groups as there are, with replacement, in place of a subsample.
  bool bootstrap = false;
  /// The share of the groups in a subsample. Without groups, each subject is one.
  double fraction = 0.8;
  /// A fit selects the edges whose standardised size is at least this share of its largest edge's,
  double threshold = 0.1;
  /// but no more than this many, strongest first. By default five times the number of regions.
  std::optional<std::size_t> max_edges;
  ClusterOptions clusters;
  /// The gap that each fit must reach, in place of `fit.tolerance`.
  double tolerance = 1e-4;
};

struct RegionStability {
  /// The share of resamples in which the sizes of its selected edges sum to at least `threshold`
  /// times the strongest region's sum.
  double frequency = 0.0;
  /// The share of resamples in which it is in a cluster.
  double cluster_frequency = 0.0;
  /// The mean number of its edges that are selected.
  double mean_degree = 0.0;
};

/// A cluster of the fit to the whole cohort. Its overlap with a resample is the largest Jaccard
/// index between its members and those of a cluster of the same sign there.
struct ClusterStability {
  Cluster cluster;
  /// The share of resamples with an overlap of at least a half.
  double frequency = 0.0;
  double mean_overlap = 0.0;
};

/// Its matrices are full, like a subject's; if symmetric, their diagonals are zero.
struct Stability {
  /// The share of resamples that select each edge.
  Matrix frequency;
  /// Among those, the share with the commoner sign. NaN for an edge that none selects.
  Matrix sign_agreement;
  /// The median standardised coefficient over all resamples, counting 0 where it is not selected.
  Matrix median;
  /// The standardised coefficients of the edges that the fit to the whole cohort selects.
  Matrix estimate;
  /// Numbered as a cluster's members are.
  std::vector<RegionStability> regions;
  std::vector<ClusterStability> clusters;
  /// For each task, its fit and the number of edges that it selects.
  std::vector<TaskFit> fits;
  std::vector<std::size_t> n_selected;
  /// Converged if every fit did.
  Status status = Status::converged;
  std::vector<std::string> warnings;
  /// For the multinomial family, each class's matrices, regions and clusters, in place of those
  /// above.
  std::vector<Stability> classes{};
};

/// Task 0 fits the whole cohort, and each later task one resample. Like all that follow, it throws
/// InputError if the cohort or the options cannot be used.
std::size_t count_tasks(const Cohort& cohort, const StabilityOptions& options);

TaskResult run_task(const Cohort& cohort, const StabilityOptions& options, std::size_t task);

/// Runs these tasks side by side on `options.fit.threads` threads.
void run_tasks(const Cohort& cohort, const StabilityOptions& options,
               std::span<const std::size_t> tasks, const TaskSink& sink);

/// Needs every task's result once, in any order. Of the cohort it reads no edges.
Stability summarize(const Cohort& cohort, const StabilityOptions& options,
                    std::span<const TaskResult> results);

/// Runs every task and summarises them.
Stability stability(const Cohort& cohort, const StabilityOptions& options = {});

}  // namespace spinnerfit
