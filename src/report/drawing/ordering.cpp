#include "report/drawing/ordering.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "report/drawing/text.hpp"

namespace spinnerfit::report {
namespace {

std::vector<std::size_t> with_other_nodes(std::vector<std::size_t> order, std::size_t count) {
  const std::set<std::size_t> placed(order.begin(), order.end());
  for (std::size_t node = 0; node < count; ++node) {
    if (!placed.contains(node)) order.push_back(node);
  }
  return order;
}

HeatMap map_in_order(const Connectome& connectome, const std::vector<std::size_t>& nodes) {
  HeatMap map{.rows = {.names = connectome.row_names()},
              .cols = {.names = connectome.column_names()}};
  for (const std::size_t node : nodes) {
    if (node < connectome.layout.rows()) map.rows.order.push_back(node);
    if (node >= connectome.first_column()) {
      map.cols.order.push_back(node - connectome.first_column());
    }
  }
  const bool symmetric = connectome.layout.is_symmetric();
  map.rows.label = counted(map.rows.order.size(), symmetric ? "region" : "row");
  map.cols.label = counted(map.cols.order.size(), symmetric ? "region" : "column");
  return map;
}

/// The last unbroken run of nodes that belong.
template <typename Belongs>
Run last_run(const Side& side, std::size_t first_node, const Belongs& belongs) {
  std::size_t end = side.order.size();
  while (end > 0 && !belongs(first_node + side.order[end - 1])) --end;
  std::size_t first = end;
  while (first > 0 && belongs(first_node + side.order[first - 1])) --first;
  return {first, end - first};
}

template <typename Belongs>
Outline outline_of(const Connectome& connectome, const HeatMap& map, const Belongs& belongs) {
  return {
      last_run(map.rows, 0, belongs), last_run(map.cols, connectome.first_column(), belongs), {}};
}

}  // namespace

bool has_member(const Cluster& cluster, std::size_t node) {
  return std::find(cluster.members.begin(), cluster.members.end(), node) != cluster.members.end();
}

std::vector<std::size_t> clustered_nodes(const std::vector<Cluster>& clusters) {
  std::vector<std::size_t> order;
  std::set<std::size_t> placed;
  for (std::size_t k = 0; k < clusters.size(); ++k) {
    std::vector<std::size_t> members = clusters[k].members;
    if (k + 1 < clusters.size()) {
      std::stable_partition(members.begin(), members.end(),
                            [&](std::size_t node) { return !has_member(clusters[k + 1], node); });
    }
    for (const std::size_t node : members) {
      if (placed.insert(node).second) order.push_back(node);
    }
  }
  return order;
}

HeatMap cluster_order(const Connectome& connectome, const std::vector<Cluster>& clusters,
                      Extent extent, std::string_view noun, std::size_t first_number) {
  std::vector<std::size_t> nodes = clustered_nodes(clusters);
  if (extent == Extent::all_regions) nodes = with_other_nodes(nodes, connectome.nodes.size());
  HeatMap map = map_in_order(connectome, nodes);
  for (std::size_t k = 0; k < clusters.size(); ++k) {
    Outline outline = outline_of(connectome, map,
                                 [&](std::size_t node) { return has_member(clusters[k], node); });
    outline.label =
        fmt::format("{} {} ({})", noun, first_number + k, clusters[k].sign > 0 ? "+" : "−");
    map.outlines.push_back(outline);
  }
  // A cluster that brings no new row lies among earlier ones, and the labels run from the top.
  std::stable_sort(map.outlines.begin(), map.outlines.end(), [](const auto& a, const auto& b) {
    return 2 * a.rows.first + a.rows.count < 2 * b.rows.first + b.rows.count;
  });
  return map;
}

HeatMap network_order(const Connectome& connectome, const std::vector<Cluster>& clusters) {
  // By name, and with the nodes that have no network last.
  std::map<std::pair<bool, std::string>, std::vector<std::size_t>> networks;
  for (const std::size_t node :
       with_other_nodes(clustered_nodes(clusters), connectome.nodes.size())) {
    const std::string& name = connectome.nodes[node].network;
    networks[{name.empty(), name}].push_back(node);
  }
  std::vector<std::size_t> nodes;
  for (const auto& [key, members] : networks) {
    nodes.insert(nodes.end(), members.begin(), members.end());
  }
  HeatMap map = map_in_order(connectome, nodes);
  for (const auto& network : networks) {
    Outline outline = outline_of(connectome, map, [&](std::size_t node) {
      return connectome.nodes[node].network == network.first.second;
    });
    if (outline.rows.count == 0) continue;
    if (outline.cols.count == 0) outline.cols = {0, map.cols.order.size()};
    outline.label = connectome.network(network.second.front());
    map.outlines.push_back(outline);
  }
  return map;
}

}  // namespace spinnerfit::report
