#pragma once

#include <vector>

#include "report/brain/connectome.hpp"
#include "report/document.hpp"
#include "spinnerfit/clusters.hpp"

namespace spinnerfit::report {

/// BrainNet Viewer's `.node` and `.edge` files, for the nodes that have a position.
std::vector<Document> brainnet_files(const Connectome& connectome,
                                     const std::vector<Cluster>& clusters);

}  // namespace spinnerfit::report
