// A fitted model's clusters, each in the direction that the model predicts.
#include <utility>

#include "analysis/test/statistics/fixed_sets.hpp"

namespace spinnerfit {

std::unique_ptr<Scorer> make_model_clusters(const ScorerInputs& inputs) {
  const TestData& data = inputs.data;
  std::vector<FixedSet> sets;
  for (std::size_t k = 0; k < inputs.clusters.size(); ++k) {
    const Cluster& cluster = inputs.clusters[k];
    std::vector<double> loadings(data.graph.nodes);
    for (std::size_t j = 0; j < cluster.members.size(); ++j) {
      loadings[cluster.members[j]] = cluster.loadings[j];
    }
    FixedSet fixed{{cluster.sign, 0.0, {}, k}, {}};
    for (std::size_t edge = 0; edge < data.graph.ends.size(); ++edge) {
      const double weight = loadings[data.graph.ends[edge][0]] * loadings[data.graph.ends[edge][1]];
      if (weight == 0.0) continue;
      fixed.set.edges.push_back(edge);
      fixed.weights.push_back(weight);
    }
    if (!fixed.weights.empty()) sets.push_back(std::move(fixed));
  }
  return score_fixed_sets(sets, inputs);
}

}  // namespace spinnerfit
