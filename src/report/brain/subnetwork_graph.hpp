#pragma once

#include <set>
#include <string>

#include "report/brain/connectome.hpp"
#include "report/drawing/svg.hpp"

namespace spinnerfit::report {

/// The connectome's edges as chords of a ring that fills the square area, with arrows if they are
/// directed. `hubs` are nodes. Returns sentences for the caption.
std::string draw_subnetwork_graph(Svg& svg, const Box& area, const Connectome& connectome,
                                  const std::set<std::size_t>& hubs);

}  // namespace spinnerfit::report
