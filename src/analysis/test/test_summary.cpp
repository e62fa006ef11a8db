// From a test's task results to p-values and subnetworks.
#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <tuple>

#include "analysis/test/batches.hpp"
#include "analysis/test/statistics/statistic.hpp"
#include "analysis/test/test_notes.hpp"
#include "analysis/test/test_options.hpp"
#include "cohort/message.hpp"
#include "families/family.hpp"
#include "model/predict/fit_parts.hpp"
#include "run/task_list.hpp"

namespace spinnerfit {
namespace {

/// How many subnetworks are listed beyond the significant ones.
constexpr std::size_t runners_up = 3;

class NullScores {
 public:
  NullScores(std::vector<double> scores, Statistic statistic)
      : rising_(std::move(scores)), correct_(entry_of(statistic).p_value) {
    std::sort(rising_.begin(), rising_.end());
  }

  [[nodiscard]] double p_value(double score) const {
    // A permutation that repeats the data may differ from it by rounding, and must count.
    const double least = score - 1e-4 * std::max(std::abs(score), 1.0);
    const auto reached = rising_.end() - std::lower_bound(rising_.begin(), rising_.end(), least);
    return correct_(score, static_cast<double>(reached), static_cast<double>(rising_.size()));
  }

 private:
  std::vector<double> rising_;
  decltype(StatisticEntry::p_value) correct_;
};

/// Makes candidates of the connected sets of the edges that are called, or else of the best edge.
void call_sets(Findings& found, const std::vector<double>& p_values, const std::vector<double>& t,
               const EdgeGraph& graph, const TestOptions& options) {
  EdgeSet ranked = edges_by_rank(found.edge_scores, t, signs_of(options.tail));
  std::size_t called = std::min<std::size_t>(ranked.size(), 1);
  while (called < ranked.size() && p_values[ranked[called]] <= options.alpha) ++called;
  ranked.resize(called);
  for (const int sign : signs_of(options.tail)) {
    EdgeSet edges = ranked;
    std::erase_if(edges, [&](std::size_t edge) { return sign * t[edge] < 0.0; });
    for (const EdgeSet& set : graph.connected_sets(edges)) {
      found.candidates.push_back({sign, found.edge_scores[set.front()], set});
      for (EffectSizes* sizes : {&found.effects, &found.plain}) {
        if (!sizes->edges.empty()) sizes->candidates.push_back(sizes->edges[set.back()]);
      }
    }
  }
}

Subnetwork subnetwork_of(const CandidateSet& set, const EdgeGraph& graph) {
  Subnetwork subnetwork;
  subnetwork.sign = set.sign;
  subnetwork.score = set.score;
  subnetwork.edges = set.edges;
  std::sort(subnetwork.edges.begin(), subnetwork.edges.end());
  std::map<std::size_t, std::size_t> degrees;
  for (const std::size_t edge : set.edges) {
    for (const int node : graph.ends[edge]) ++degrees[node];
  }
  for (const auto& entry : degrees) subnetwork.regions.push_back(entry.first);
  std::stable_sort(subnetwork.regions.begin(), subnetwork.regions.end(),
                   [&](std::size_t a, std::size_t b) { return degrees[a] > degrees[b]; });
  for (const std::size_t region : subnetwork.regions) {
    subnetwork.degrees.push_back(degrees[region]);
    subnetwork.n_hubs += degrees[region] * degrees.size() >= 4 * set.edges.size() ? 1 : 0;
  }
  return subnetwork;
}

void add_effect_sizes(Subnetwork& listed, const Findings& found, std::size_t place,
                      bool beyond_factors, bool classes) {
  const auto cohens_d = [&](const EffectSizes& sizes) -> std::optional<double> {
    if (!classes) return std::nullopt;
    return sizes.d_scale * t_of_correlation(sizes.candidates[place], 1);
  };
  listed.correlation = found.effects.candidates[place];
  listed.cohens_d = cohens_d(found.effects);
  const EffectSizes& plain = beyond_factors ? found.plain : found.effects;
  if (plain.candidates.empty()) return;
  listed.plain_correlation = plain.candidates[place];
  listed.plain_cohens_d = cohens_d(plain);
}

void complete_test(StatisticTest& test, Findings found, const SubnetworkTest& whole,
                   const EdgeGraph& graph, const TestOptions& options) {
  const NullScores null(test.permuted, test.statistic);
  test.factors = removes_factors(test.statistic, options) ? whole.factors : 0;
  test.score = found.score;
  test.p_value = null.p_value(found.score);
  if (!found.edge_scores.empty()) {
    for (std::size_t edge = 0; edge < whole.t.size(); ++edge) {
      const double score = found.edge_scores[edge];
      test.edge_p_values.push_back(score > 0.0 && whole.t[edge] != 0.0 ? null.p_value(score) : 1.0);
      if (test.statistic != Statistic::tfnbs) continue;
      test.edge_scores.push_back(score > 0.0 ? std::copysign(score, whole.t[edge]) : 0.0);
    }
    call_sets(found, test.edge_p_values, whole.t, graph, options);
  }
  std::vector<std::tuple<double, double, std::size_t>> rising;
  for (const CandidateSet& set : found.candidates) {
    rising.emplace_back(std::max(null.p_value(set.score), set.sign_p_value), -set.score,
                        rising.size());
  }
  std::ranges::sort(rising);
  std::size_t others = 0;
  for (const auto& [p_value, rank, place] : rising) {
    others += p_value > options.alpha && test.statistic != Statistic::clusters ? 1 : 0;
    if (others > runners_up) break;
    const CandidateSet& set = found.candidates[place];
    Subnetwork& listed = test.subnetworks.emplace_back(subnetwork_of(set, graph));
    listed.p_value = p_value;
    if (const auto label = entry_of(test.statistic).label) listed.label = label(set.label, options);
    add_effect_sizes(listed, found, place, test.factors > 0,
                     rules_of(options.fit.family).has_classes());
  }
}

SubnetworkTest contrast_test(Observation seen, std::vector<Cluster> clusters,
                             const std::vector<const TaskResult*>& ordered, const Layout& layout,
                             TestOptions options) {
  if (seen.facts.first_rules) {
    // The first observations do not say whether signs were flipped.
    options.fit.draws_version = std::min(options.fit.draws_version, 3);
    if (seen.facts.variance_ratio != 1.0 && allows_unequal_variances(options))
      seen.facts.flips = Flips::variances;
  }
  const std::vector<Statistic> statistics = statistics_of(options);
  SubnetworkTest whole;
  whole.t = std::move(seen.t);
  if (seen.factors > 0) {
    const bool beyond = removes_factors(Statistic::max_t, options);
    whole.t_beyond_factors = beyond ? whole.t : seen.other_t;
    whole.plain_t = beyond ? seen.other_t : whole.t;
  }
  whole.degrees_of_freedom = seen.degrees_of_freedom;
  whole.factors = seen.factors;
  whole.factor_share = seen.factor_share;
  whole.variances = variances_of(options);
  whole.subjects = std::move(seen.subjects);
  whole.clusters = std::move(clusters);
  const EdgeGraph graph(layout);
  for (std::size_t k = 0; k < statistics.size(); ++k) {
    StatisticTest test;
    test.statistic = statistics[k];
    for (std::size_t j = 0; j < static_cast<std::size_t>(options.permutations); ++j) {
      const TaskResult& batch = *ordered[1 + j / permutations_a_task];
      test.permuted.push_back(batch.values[k * permutations_a_task + j % permutations_a_task]);
    }
    complete_test(test, std::move(seen.findings[k]), whole, graph, options);
    if (test.statistic == Statistic::global) whole.global_p_value = test.p_value;
    whole.statistics.push_back(std::move(test));
  }
  whole.scheme = describe_scheme(seen.facts, options);
  whole.warnings = test_warnings(seen.facts, options, whole);
  return whole;
}

/// What the classes share, and for each statistic the best of their scores.
SubnetworkTest over_classes(std::vector<SubnetworkTest> classes) {
  SubnetworkTest whole = classes.front();
  whole.t.clear();
  whole.plain_t.clear();
  whole.t_beyond_factors.clear();
  whole.warnings.clear();
  for (std::size_t k = 0; k < whole.statistics.size(); ++k) {
    StatisticTest& best = whole.statistics[k];
    best = {best.statistic, best.score, best.p_value, best.permuted, {}, {}, {}, best.factors};
    for (const SubnetworkTest& own : classes) {
      best.score = std::max(best.score, own.statistics[k].score);
      best.p_value = std::min(best.p_value, own.statistics[k].p_value);
    }
    if (best.statistic == Statistic::global) whole.global_p_value = best.p_value;
  }
  const bool any_clusters =
      std::ranges::any_of(classes, [](const SubnetworkTest& own) { return !own.clusters.empty(); });
  for (const SubnetworkTest& own : classes) {
    for (const std::string& warning : own.warnings) {
      // The same warning may come with another figure for another class.
      const auto alike = [&](const std::string& other) {
        return other.starts_with(warning.substr(0, 24));
      };
      if (any_clusters && warning.starts_with("The model has no clusters")) continue;
      if (std::ranges::none_of(whole.warnings, alike)) whole.warnings.push_back(warning);
    }
  }
  whole.scheme +=
      " Each class was compared with the rest, and a permutation counted with its best score over "
      "all classes.";
  whole.classes = std::move(classes);
  return whole;
}

}  // namespace

SubnetworkTest summarize(const Cohort& cohort, const TestOptions& options,
                         std::span<const TaskResult> results) {
  check_test_options(options, cohort.layout);
  const std::vector<const TaskResult*> ordered =
      in_task_order(results, tasks_of_test(options), std::numeric_limits<std::size_t>::max());
  const std::vector<Statistic> statistics = statistics_of(options);
  for (std::size_t task = 1; task < ordered.size(); ++task) {
    if (ordered[task]->values.size() == statistics.size() * permutations_a_task) continue;
    throw InputError(message("the result of task ", task, " is not one of this run"));
  }
  const TaskResult& first = *ordered.front();
  std::vector<Observation> seen =
      observations_from(first.values, cohort.layout.edges(), statistics.size());

  std::vector<SubnetworkTest> contrasts;
  for (std::size_t which = 0; which < seen.size(); ++which) {
    contrasts.push_back(contrast_test(std::move(seen[which]),
                                      clusters_of_class(first.clusters, which), ordered,
                                      cohort.layout, options));
  }
  SubnetworkTest whole =
      contrasts.size() == 1 ? std::move(contrasts.front()) : over_classes(std::move(contrasts));
  whole.clusters = first.clusters;
  if (rules_of(options.fit.family).has_times())
    whole.scheme =
        "The outcome was the martingale residual of a Cox model without the edges. " + whole.scheme;
  if (options.split) {
    whole.fit = first.fit;
    whole.status = check_convergence({&first, 1}, options.fit.tolerance, options.fit.cv_tolerance,
                                     whole.warnings);
  }
  return whole;
}

}  // namespace spinnerfit
