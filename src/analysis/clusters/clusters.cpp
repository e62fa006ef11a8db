// Each sign's edges form a graph, from which clusters are peeled in rounds: the dominant
// directions give members, and the edges among those are removed. Nodes stay, so clusters overlap.
#include "spinnerfit/clusters.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

#include "analysis/clusters/cluster_directions.hpp"
#include "cohort/message.hpp"
#include "linalg/lapack.hpp"
#include "model/predict/fit_parts.hpp"

namespace spinnerfit {
namespace {

/// The most clusters that are returned unasked.
constexpr std::size_t most_clusters = 16;
/// A ratio of successive strengths that sets the stronger clusters apart from the rest.
constexpr double clear_gap = 3.0;
/// No cluster below this share of the strongest is returned unasked.
constexpr double weakest_share = 0.025;
/// A share of the largest loading or coefficient that is only rounding error.
constexpr double rounding_share = 1e-8;

struct ClusterSearch {
  /// The number of nodes that are rows of a general matrix; 0 if symmetric.
  Index row_nodes = 0;
  std::optional<double> threshold;
  std::size_t wanted = 0;
};

void check_cluster_input(const Matrix& estimate, Shape shape, const ClusterOptions& options) {
  if (options.threshold && !(*options.threshold >= 0.0 && *options.threshold <= 1.0)) {
    throw InputError(
        message("the cluster threshold is ", *options.threshold, ", but must be from 0 to 1"));
  }
  if (!view(estimate).allFinite()) throw InputError("the estimate has a value that is not finite");
  if (shape == Shape::symmetric && estimate.rows() != estimate.cols()) {
    throw InputError(message("a symmetric estimate must be square, but this one is ",
                             estimate.rows(), " x ", estimate.cols()));
  }
}

/// The rows and the columns of a general matrix are the two sides of a bipartite graph.
Dense signed_graph(const Matrix& estimate, Shape shape) {
  const auto values = view(estimate);
  if (shape == Shape::symmetric) {
    Dense graph = 0.5 * (values + values.transpose());
    graph.diagonal().setZero();
    return graph;
  }
  const Index nodes = values.rows() + values.cols();
  Dense graph = Dense::Zero(nodes, nodes);
  graph.topRightCorner(values.rows(), values.cols()) = values;
  graph.bottomLeftCorner(values.cols(), values.rows()) = values.transpose();
  return graph;
}

/// The least loading of a member, from the best least-squares fit of the sorted loadings by one
/// step down to zero. A star's hub towers over its leaves, so it may count as the runner-up.
double step_cutoff(std::vector<double> loadings, bool level_hub) {
  std::sort(loadings.begin(), loadings.end(), std::greater<>());
  if (level_hub) loadings[0] = loadings[1];
  double sum = 0.0;
  double best_fit = 0.0;
  double cutoff = 0.0;
  for (std::size_t k = 0; k < loadings.size(); ++k) {
    sum += loadings[k];
    const double explained = sum * sum / static_cast<double>(k + 1);
    if (explained > best_fit) {
      best_fit = explained;
      cutoff = loadings[k];
    }
  }
  // Loadings that tail off slowly have no step. The third largest is past a star's hubs.
  constexpr double tail_share = 1.0 / 3.0;
  return loadings.size() < 3 ? cutoff : std::max(cutoff, tail_share * loadings[2]);
}

std::vector<Index> loaded_nodes(const Vector& direction, const ClusterSearch& search) {
  std::vector<Index> nodes;
  const auto add_side = [&](Index first, Index count) {
    const Vector side = direction.segment(first, count);
    const double cutoff = search.threshold ? *search.threshold * side.maxCoeff()
                                           : step_cutoff(to_std(side), search.row_nodes == 0);
    const double slack = rounding_share * side.maxCoeff();
    for (Index k = 0; k < count; ++k) {
      if (side(k) > slack && side(k) >= cutoff - slack) nodes.push_back(first + k);
    }
  };
  if (search.row_nodes > 0) add_side(0, search.row_nodes);
  add_side(search.row_nodes, direction.size() - search.row_nodes);
  return nodes;
}

/// Those of `nodes` that a path among them joins to the first, in their order.
std::vector<Index> joined_to_first(const std::vector<Index>& nodes, const Dense& graph) {
  std::vector<bool> reached(graph.rows(), false);
  std::vector<Index> frontier{nodes.front()};
  reached[nodes.front()] = true;
  while (!frontier.empty()) {
    const Index from = frontier.back();
    frontier.pop_back();
    for (const Index to : nodes) {
      if (reached[to] || graph(to, from) == 0.0) continue;
      reached[to] = true;
      frontier.push_back(to);
    }
  }
  std::vector<Index> joined = nodes;
  std::erase_if(joined, [&](Index node) { return !reached[node]; });
  return joined;
}

Cluster cluster_along(const Vector& direction, const Dense& graph, const ClusterSearch& search) {
  std::vector<Index> nodes = loaded_nodes(direction, search);
  std::stable_sort(nodes.begin(), nodes.end(),
                   [&](Index a, Index b) { return direction(a) > direction(b); });
  nodes = joined_to_first(nodes, graph);
  // The bipartite graph holds each coefficient twice.
  const double copies = search.row_nodes > 0 ? 2.0 : 1.0;
  return {.sign = 0,
          .members = {nodes.begin(), nodes.end()},
          .loadings = to_std(direction(nodes).normalized()),
          .strength = graph(nodes, nodes).norm() / std::sqrt(copies)};
}

/// A node that just missed a cluster leaves a star of edges into it, which is no new cluster.
bool is_fringe(const Cluster& candidate, const std::vector<Cluster>& earlier) {
  return std::any_of(earlier.begin(), earlier.end(), [&](const Cluster& cluster) {
    std::size_t shared = 0;
    for (const std::size_t member : candidate.members) {
      shared += std::count(cluster.members.begin(), cluster.members.end(), member);
    }
    return 3 * shared > 2 * candidate.members.size();
  });
}

void sort_by_strength(std::vector<Cluster>& clusters) {
  // Single precision hides the rounding that the order of regions leaves in equal strengths.
  const auto key = [](const Cluster& cluster) {
    return std::tuple(static_cast<float>(cluster.strength), cluster.sign, cluster.members.size());
  };
  std::stable_sort(clusters.begin(), clusters.end(),
                   [&](const Cluster& a, const Cluster& b) { return key(a) > key(b); });
}

/// The candidates of one sign, from a graph whose largest coefficient has size 1.
std::vector<Cluster> peel_clusters(const Dense& both_signs, int sign, const ClusterSearch& search) {
  Dense graph = static_cast<double>(sign) * both_signs;
  graph = (graph.array() > rounding_share).select(graph, 0.0);
  std::vector<Cluster> found;
  for (std::size_t round = 0; round < 2 * search.wanted; ++round) {
    if (found.size() >= search.wanted || graph.maxCoeff() == 0.0) break;
    std::vector<Cluster> candidates;
    for (const Vector& direction : dominant_directions(graph)) {
      candidates.push_back(cluster_along(direction, graph, search));
    }
    std::erase_if(candidates, [](const Cluster& cluster) { return cluster.members.size() < 2; });
    if (candidates.empty()) break;
    sort_by_strength(candidates);
    for (Cluster& candidate : candidates) {
      candidate.sign = sign;
      graph(candidate.members, candidate.members).setZero();
      if (!is_fringe(candidate, found)) found.push_back(std::move(candidate));
    }
  }
  return found;
}

/// Cuts at the last clear gap in strength. Failing that it keeps the leaders, which are within a
/// clear gap of the strongest, up to the last fair gap among them.
std::size_t natural_count(const std::vector<Cluster>& candidates) {
  constexpr std::size_t most_leaders = 6;
  constexpr double fair_gap = 1.5;
  std::size_t clear = 0;
  std::size_t fair = 0;
  std::size_t leaders = 0;
  for (std::size_t count = 1; count <= std::min(candidates.size(), most_clusters); ++count) {
    const double last = candidates[count - 1].strength;
    const double next = count < candidates.size() ? candidates[count].strength : 0.0;
    if (last < weakest_share * candidates.front().strength) break;
    if (last >= clear_gap * next) clear = count;
    if (count > most_leaders || clear_gap * last < candidates.front().strength) continue;
    leaders = count;
    if (last >= fair_gap * next) fair = count;
  }
  if (clear > 0) return clear;
  return fair > 0 ? fair : leaders;
}

}  // namespace

std::vector<Cluster> find_clusters(const Matrix& estimate, Shape shape,
                                   const ClusterOptions& options) {
  check_cluster_input(estimate, shape, options);
  if (estimate.empty()) return {};
  Dense graph = signed_graph(estimate, shape);
  const double unit = graph.cwiseAbs().maxCoeff();
  if (unit == 0.0) return {};
  graph /= unit;

  const SerialBlas serial;
  const ClusterSearch search{
      .row_nodes = shape == Shape::general ? static_cast<Index>(estimate.rows()) : 0,
      .threshold = options.threshold,
      .wanted = std::max(std::min(options.count.value_or(0), estimate.values().size()),
                         most_clusters + 1)};
  std::vector<Cluster> clusters = peel_clusters(graph, 1, search);
  for (Cluster& cluster : peel_clusters(graph, -1, search)) clusters.push_back(std::move(cluster));
  sort_by_strength(clusters);
  clusters.resize(std::min(clusters.size(), options.count.value_or(natural_count(clusters))));
  for (Cluster& cluster : clusters) cluster.strength *= unit;
  return clusters;
}

std::vector<Cluster> find_clusters(const Fit& fit, const ClusterOptions& options) {
  const Layout& layout = fit.model.layout;
  std::vector<Cluster> all;
  for (std::size_t which = 0; which < fit.model.n_predictors(); ++which) {
    for (Cluster& cluster :
         find_clusters(matrix_of_class(fit.standardized, layout, which), layout.shape(), options)) {
      cluster.of_class = which;
      all.push_back(std::move(cluster));
    }
  }
  return all;
}

}  // namespace spinnerfit
