// The edges between each pair of given networks, and within each.
#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "analysis/test/statistics/fixed_sets.hpp"

namespace spinnerfit {

std::unique_ptr<Scorer> make_network(const ScorerInputs& inputs) {
  const TestData& data = inputs.data;
  const std::vector<std::string>& networks = data.options.networks;
  // A network goes by its first region, and a pair's label by those of both.
  std::vector<std::size_t> firsts;
  firsts.reserve(networks.size());
  for (const std::string& name : networks) {
    firsts.push_back(std::find(networks.begin(), networks.end(), name) - networks.begin());
  }
  std::map<std::size_t, EdgeSet> pairs;
  for (std::size_t edge = 0; edge < data.graph.ends.size(); ++edge) {
    std::size_t from = firsts[data.graph.ends[edge][0]];
    std::size_t to = firsts[data.graph.ends[edge][1]];
    if (networks[from].empty() || networks[to].empty()) continue;
    if (data.sample.layout().is_symmetric() && to < from) std::swap(from, to);
    pairs[from * networks.size() + to].push_back(edge);
  }
  std::vector<FixedSet> sets;
  sets.reserve(pairs.size());
  for (auto& [label, edges] : pairs) sets.push_back({{0, 0.0, std::move(edges), label}, {}});
  return score_fixed_sets(sets, inputs);
}

std::string network_pair_label(std::size_t place, const TestOptions& options) {
  const std::vector<std::string>& networks = options.networks;
  return networks[place / networks.size() % networks.size()] + " - " +
         networks[place % networks.size()];
}

}  // namespace spinnerfit
