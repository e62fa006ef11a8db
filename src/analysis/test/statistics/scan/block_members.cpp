#include "analysis/test/statistics/scan/block_members.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "analysis/test/statistics/scan/block_fit.hpp"

namespace spinnerfit {
namespace {

EdgeSet edges_of_winner(const ScanWinner& winner, const Layout& layout) {
  if (!winner.block.sides[0].empty()) return winner.block.edges(layout);
  EdgeSet edges = winner.edges;
  std::sort(edges.begin(), edges.end());
  return edges;
}

/// The regions of a connected set, and all regions for scattered edges.
RegionBlock block_of_winner(const ScanWinner& winner, const TestData& data) {
  if (winner.edges.empty()) return winner.block;
  std::vector<bool> touched(data.graph.nodes, winner.kind == SetKind::scattered);
  for (const std::size_t edge : winner.edges) {
    for (const int node : data.graph.ends[edge]) touched[node] = true;
  }
  const auto rows = static_cast<int>(data.sample.layout().rows());
  RegionBlock block{{}, data.sample.layout().is_symmetric()};
  for (int node = 0; node < data.graph.nodes; ++node) {
    if (touched[node]) block.sides[node < rows ? 0 : 1].push_back(node < rows ? node : node - rows);
  }
  return block;
}

/// The edges that a further search leaves out. A very loose block hides none but its own.
EdgeSet covered_by(const BlockFit& fit) {
  return fit.inside.size() <= 10 * fit.likely.size() ? fit.inside : fit.likely;
}

/// The likeliest fit, unless a part of it and the rest are likelier as two blocks. Two separate
/// cliques would otherwise pass for one loose cluster.
const BlockFit& likeliest_fit(std::vector<BlockFit>& fits, const BlockFitter& fitter) {
  std::stable_sort(fits.begin(), fits.end(),
                   [](const BlockFit& a, const BlockFit& b) { return a.evidence > b.evidence; });
  const BlockFit* best = &fits.front();
  for (const BlockFit& part : fits) {
    if (part.evidence <= 0.0 || 2 * part.inside.size() > best->inside.size()) continue;
    const BlockFit rest = fitter.without(covered_by(part)).fit(best->roles);
    if (part.evidence + rest.evidence > best->evidence + 3.0) best = &part;
  }
  return *best;
}

}  // namespace

double edge_overlap(const EdgeSet& a, const EdgeSet& b) {
  EdgeSet both;
  std::set_intersection(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
  if (both.empty()) return 0.0;
  return static_cast<double>(both.size()) / static_cast<double>(std::min(a.size(), b.size()));
}

NamedEdges name_members(const std::vector<ScanWinner>& winners, const EdgeViews& views,
                        const TestData& data, const EdgePrecision& precision) {
  const Layout& layout = data.sample.layout();
  const ScanWinner& leader = winners.front();
  const EdgeSet leading = edges_of_winner(leader, layout);
  const BlockFitter fitter(data, precision, views, leader.sign);
  std::vector<BlockFit> fits;
  std::map<SetKind, int> tried;
  for (const ScanWinner& winner : winners) {
    if (winner.sign != leader.sign ||
        edge_overlap(edges_of_winner(winner, layout), leading) < 0.1 ||
        ++tried[winner.kind] > (winner.kind == SetKind::scattered ? 1 : 2)) {
      continue;
    }
    BlockFit fit = fitter.fit(fitter.roles_of(block_of_winner(winner, data)));
    // The p-value is the leader's, so what is named must be much the same.
    if (edge_overlap(fit.likely, leading) >= 0.3) fits.push_back(std::move(fit));
  }
  if (fits.empty()) return {fitter.of_its_sign(leading), leading};
  const BlockFit& best = likeliest_fit(fits, fitter);
  return {best.likely, covered_by(best)};
}

}  // namespace spinnerfit
