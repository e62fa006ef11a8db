#pragma once

#include <string_view>
#include <vector>

#include "report/brain/connectome.hpp"
#include "report/page.hpp"
#include "spinnerfit/clusters.hpp"

namespace spinnerfit::report {

/// The clusters' members on a ring, with the edges inside each cluster. There must be a cluster.
Figure cluster_graph(const Connectome& connectome, const std::vector<Cluster>& clusters,
                     std::string_view quantity);

}  // namespace spinnerfit::report
