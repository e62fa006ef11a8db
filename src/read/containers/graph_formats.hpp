// GraphML and GML, as NetworkX, igraph and Gephi write them.
#pragma once

#include <string_view>

#include "read/containers/network.hpp"

namespace spinnerfit::io {

/// `text` is decoded, here and below.
bool is_graphml(std::string_view text);
Graph parse_graphml(std::string_view text);

bool is_gml(std::string_view text);
Graph parse_gml(std::string_view text);

}  // namespace spinnerfit::io
