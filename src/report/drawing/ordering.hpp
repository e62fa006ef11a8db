// Orders of rows and columns that bring out a matrix's structure.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "report/brain/connectome.hpp"
#include "report/drawing/heat_map.hpp"
#include "spinnerfit/clusters.hpp"

namespace spinnerfit::report {

bool has_member(const Cluster& cluster, std::size_t node);

/// Each member once, cluster by cluster. What a cluster shares with the next comes last in it.
std::vector<std::size_t> clustered_nodes(const std::vector<Cluster>& clusters);

enum class Extent { all_regions, members_only };

/// With an outline for each cluster.
HeatMap cluster_order(const Connectome& connectome, const std::vector<Cluster>& clusters,
                      Extent extent, std::string_view noun = "Cluster",
                      std::size_t first_number = 1);

/// With an outline for each network. Inside a network, the order is that of the clusters.
HeatMap network_order(const Connectome& connectome, const std::vector<Cluster>& clusters);

}  // namespace spinnerfit::report
