// The lines of an edge list, apart from its title and its header.
#pragma once

#include <optional>
#include <vector>

#include "read/text/fields.hpp"

namespace spinnerfit::io {

Names edge_fields(const TextLine& line, char delimiter);

/// The places of headings such as source and target.
std::optional<std::pair<std::size_t, std::size_t>> region_headings(const Names& header);

/// Removes a title and the header from lines that are not empty. Returns the header, if any.
Names take_edge_header(std::vector<TextLine>& lines, char delimiter);

}  // namespace spinnerfit::io
