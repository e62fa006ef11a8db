// Permutation tests of which edges and subnetworks are associated with the outcome, given the
// covariates.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "spinnerfit/clusters.hpp"
#include "spinnerfit/cohort.hpp"
#include "spinnerfit/options.hpp"
#include "spinnerfit/tasks.hpp"

namespace spinnerfit {

/// `global` tests the whole matrix, and `clusters` those of a fitted model. The others are local.
enum class Statistic { scan, global, nbs, tfnbs, max_t, fdr, network, clusters };
/// A positive t means that an edge rises with the outcome, or is higher in class 1, in the class at
/// hand, or where the hazard is.
enum class Tail { both, positive, negative };
/// For `global` and beyond factors, `unequal` weights each subject by the inverse of its edges'
/// variance.
enum class Variances { equal, unequal };

/// The names that the command and stored results use, such as "max-t".
std::string_view name_of(Statistic statistic);
std::string_view name_of(Tail tail);
std::string_view name_of(Variances variances);
template <>
Statistic from_name<Statistic>(std::string_view name);
template <>
Tail from_name<Tail>(std::string_view name);
template <>
Variances from_name<Variances>(std::string_view name);

/// The cohort's `groups` are permuted whole, and its `blocks` confine the permutations. An offset
/// is taken from a Gaussian outcome, and subjects of weight 0 are left out. Other offsets, unequal
/// weights and `also` are refused.
struct TestOptions {
  /// Its family, connectivity, seed, threads and progress are the whole run's. The rest is for the
  /// fit of `split`.
  Options fit;
  /// Empty: `scan` and `global`, or `clusters` and `global` if there are clusters to test.
  std::vector<Statistic> statistics;
  /// How many of the edges' leading components join the covariates, for all but `global`. By
  /// default only `scan` has any, and their number is chosen without the outcome.
  std::optional<int> factors;
  /// By default `equal` if `factors` is 0, which gives the published methods, and else `unequal`.
  /// Unless `equal` is given, random signs stand in for permutations where variances differ.
  std::optional<Variances> variances;
  /// The t that an edge of an `nbs` component exceeds.
  double height = 3.1;
  /// Scores an `nbs` component by its sum of t - height, in place of its number of edges.
  bool intensity = false;
  Tail tail = Tail::both;
  int permutations = 5000;
  /// The level at which subnetworks are listed and edges called. No task depends on it.
  double alpha = 0.05;

  /// For `network`: each region's network, numbered as a cluster's members are. Empty if unknown.
  std::vector<std::string> networks;
  /// The clusters of a model that saw none of these subjects.
  std::optional<std::vector<Cluster>> clusters;
  /// Fits a model to this share of the groups, and tests its clusters, and any other statistic, on
  /// the rest. Each call of `run_tasks` repeats the fit.
  std::optional<double> split;
  /// How the clusters of that fit are found.
  ClusterOptions split_clusters;
};

struct Subnetwork {
  /// +1 or -1: the sign of its effect.
  int sign = 0;
  /// Packed, in rising order. For an edgewise statistic, a connected set of the edges that are
  /// called, or the best edge if none is.
  std::vector<std::size_t> edges;
  /// Numbered as a cluster's members are, by falling degree. In a square general matrix a region
  /// may thus appear twice, as a row and as a column.
  std::vector<std::size_t> regions;
  /// For each of `regions`, how many of the edges it has.
  std::vector<std::size_t> degrees;
  /// How many of the first `regions` are hubs, with at least twice the mean degree.
  std::size_t n_hubs = 0;
  /// On the scale of its statistic's `permuted`.
  double score = 0.0;
  /// Corrected within its statistic. For an edgewise one, that of its best edge. For `scan` it is
  /// no smaller than that of its sign in the edges themselves.
  double p_value = 1.0;
  /// The partial correlation of the outcome with the mean of its standardised edges, given all
  /// that its statistic adjusts for. Optimistic, since the edges were selected, except for
  /// `clusters`.
  double correlation = 0.0;
  /// The same as a difference between two classes, in residual standard deviations.
  std::optional<double> cohens_d;
  /// For `network`, the two networks, as in "Default - Visual". For `clusters`, its number from 1.
  std::string label;
  /// The same two given the covariates alone, without the factors. They are absent only from a run
  /// that an earlier release began.
  std::optional<double> plain_correlation{};
  std::optional<double> plain_cohens_d{};
};

struct StatisticTest {
  Statistic statistic = Statistic::scan;
  /// The best score in the data, and its p-value: that of there being any effect.
  double score = 0.0;
  double p_value = 1.0;
  /// The best score in each permutation.
  std::vector<double> permuted;
  /// By rising p-value: those at or below `alpha`, then the best few others. For `clusters`, all of
  /// them. Empty for `global`.
  std::vector<Subnetwork> subnetworks;
  /// For `tfnbs`, `max_t` and `fdr`, each packed edge's corrected p-value or q-value. Else empty.
  std::vector<double> edge_p_values;
  /// For `tfnbs`, each packed edge's enhanced score, with the sign of its t. Else empty.
  std::vector<double> edge_scores;
  /// How many factors it removed.
  int factors = 0;
};

struct SubnetworkTest {
  /// Each packed edge's t, given the covariates and any factors that were asked for. 0 for an edge
  /// that does not vary, whose p-values are 1.
  std::vector<double> t;
  int degrees_of_freedom = 0;
  /// The number of factors that any statistic removed, and their share of the edges' variance.
  int factors = 0;
  double factor_share = 0.0;
  Variances variances = Variances::equal;
  /// In the order asked for.
  std::vector<StatisticTest> statistics;
  /// That of `global`, if it was asked for.
  std::optional<double> global_p_value;

  /// The subjects who were tested, in rising order: with `split`, those that the fit did not see.
  std::vector<std::size_t> subjects;
  /// The clusters that were tested: those given, or those of the fit of `split`.
  std::vector<Cluster> clusters;
  /// How the fit of `split` ended.
  std::optional<TaskFit> fit;
  /// A sentence for a paper's methods, on what was permuted and how.
  std::string scheme;
  Status status = Status::converged;
  std::vector<std::string> warnings;
  /// For the multinomial family, each class against the rest, with p-values that are corrected for
  /// all classes. Only these have t, subnetworks and edges' values.
  std::vector<SubnetworkTest> classes{};
  /// If there are factors, each edge's t without them and with them. `t` is one of the two.
  std::vector<double> plain_t{};
  std::vector<double> t_beyond_factors{};
};

/// The statistics that a test with these options computes, with the default filled in.
std::vector<Statistic> statistics_of(const TestOptions& options);

/// Whole sentences: how the statistic is computed, for a paper's methods.
std::string method_of(Statistic statistic, const TestOptions& options);
/// Whole sentences: exactly what the statistic's p-value means.
std::string_view meaning_of(Statistic statistic);
/// What its score is, such as "edges in the component", for an axis or a column.
std::string_view score_name_of(Statistic statistic, const TestOptions& options);

/// Task 0 analyses the data, and each later task a fixed batch of permutations. No task depends on
/// `permutations`, so raising it only adds tasks. A result's indices are 0, 1, 2 and so on, and its
/// values mean something only to `summarize`. Like all that follow, it throws InputError if the
/// cohort or the options cannot be used.
std::size_t count_tasks(const Cohort& cohort, const TestOptions& options);

TaskResult run_task(const Cohort& cohort, const TestOptions& options, std::size_t task);

/// Runs these tasks side by side on `options.fit.threads` threads. Each call prepares the edges
/// anew, which costs more than a task does, so give it many.
void run_tasks(const Cohort& cohort, const TestOptions& options, std::span<const std::size_t> tasks,
               const TaskSink& sink);

/// Needs every task's result once, in any order. Of the cohort it reads only the layout.
SubnetworkTest summarize(const Cohort& cohort, const TestOptions& options,
                         std::span<const TaskResult> results);

/// Runs every task and summarises them.
SubnetworkTest test_subnetworks(const Cohort& cohort, const TestOptions& options = {});

}  // namespace spinnerfit
