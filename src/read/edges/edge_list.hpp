// Edge lists: lines of `region region weight`. A pair that is not listed is zero.
#pragma once

#include <set>
#include <string>
#include <string_view>

#include "read/edges/edge_table.hpp"
#include "read/tables/regions.hpp"

namespace spinnerfit::io {

/// The regions that one file mentions.
std::set<std::string> mentioned_nodes(const EdgeTable& table);

/// Whether decoded text that is no matrix could be read with --edge-list.
bool looks_like_edge_list(std::string_view text, const StackHints& hints);

/// A cohort's regions in order, from those that any of its files mention. Numbers count from 0 if
/// any file has a 0, and otherwise from 1. `table` may be empty.
Names cohort_nodes(const std::set<std::string>& mentioned, const RegionTable& table);

/// Of the regions in `hints.nodes`.
Stack edge_list_stack(const EdgeTable& table, const StackHints& hints);

}  // namespace spinnerfit::io
