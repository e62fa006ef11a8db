// The graph whose nodes are regions. A general matrix's rows and columns are different nodes.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "spinnerfit/layout.hpp"

namespace spinnerfit {

/// Packed edges.
using EdgeSet = std::vector<std::size_t>;

struct EdgeGraph {
  explicit EdgeGraph(const Layout& layout);

  /// The connected sets among these edges, in the order of their first edges.
  [[nodiscard]] std::vector<EdgeSet> connected_sets(const EdgeSet& edges) const;

  int nodes;
  /// For each packed edge, numbered as a cluster's members are.
  std::vector<std::array<int, 2>> ends;
};

/// The connected sets of nodes, as edges are added.
class NodeForest {
 public:
  explicit NodeForest(int nodes);

  /// The node that stands for this one's set.
  int root(int node) {
    while (parents_[node] != node) node = parents_[node] = parents_[parents_[node]];
    return node;
  }
  /// Adds an edge, and returns its root.
  int join(std::array<int, 2> ends, double weight = 1.0) {
    const int kept = root(ends[0]);
    const int other = root(ends[1]);
    weights_[kept] += weight + (other == kept ? 0.0 : weights_[other]);
    parents_[other] = kept;
    return kept;
  }
  /// The sum over the edges of a root's set.
  [[nodiscard]] double weight(int root) const { return weights_[root]; }

 private:
  std::vector<int> parents_;
  std::vector<double> weights_;
};

/// The edges whose t, times the sign, exceeds the height.
EdgeSet edges_above(std::span<const float> t, int sign, double height);

}  // namespace spinnerfit
