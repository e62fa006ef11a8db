#include "analysis/test/edges/edge_graph.hpp"

#include <numeric>

namespace spinnerfit {

EdgeGraph::EdgeGraph(const Layout& layout) : ends(layout.edges()) {
  const std::size_t first_column = layout.is_symmetric() ? 0 : layout.rows();
  nodes = static_cast<int>(first_column + layout.cols());
  layout.for_each_edge([&](std::size_t edge, std::size_t row, std::size_t col) {
    ends[edge] = {static_cast<int>(row), static_cast<int>(first_column + col)};
  });
}

std::vector<EdgeSet> EdgeGraph::connected_sets(const EdgeSet& edges) const {
  NodeForest forest(nodes);
  for (const std::size_t edge : edges) forest.join(ends[edge]);
  std::vector<int> places(nodes, -1);
  std::vector<EdgeSet> sets;
  for (const std::size_t edge : edges) {
    int& place = places[forest.root(ends[edge][0])];
    if (place < 0) {
      place = static_cast<int>(sets.size());
      sets.emplace_back();
    }
    sets[place].push_back(edge);
  }
  return sets;
}

NodeForest::NodeForest(int nodes) : parents_(nodes), weights_(nodes) {
  std::iota(parents_.begin(), parents_.end(), 0);
}

EdgeSet edges_above(std::span<const float> t, int sign, double height) {
  const auto factor = static_cast<float>(sign);
  const auto least = static_cast<float>(height);
  EdgeSet edges;
  for (std::size_t edge = 0; edge < t.size(); ++edge) {
    if (factor * t[edge] > least) edges.push_back(edge);
  }
  return edges;
}

}  // namespace spinnerfit
