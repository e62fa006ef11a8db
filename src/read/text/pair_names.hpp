// Labels that each name two regions, such as Amyg_L-Hipp_R.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "cohort/names.hpp"

namespace spinnerfit::io {

struct NamedPairs {
  /// In the order in which they first occur.
  Names regions;
  /// For each label, its regions' places; nothing for a label that names no pair.
  std::vector<std::optional<std::pair<std::size_t, std::size_t>>> pairs;
  /// The regions come instead in an order that the file gives them.
  bool ordered = false;
};

/// Nothing unless the labels name all pairs of some regions, or nearly all, each once. The
/// regions' names may contain what joins them.
std::optional<NamedPairs> find_named_pairs(const Names& labels);

/// The same for a list of each pair's first region and one of its second.
std::optional<NamedPairs> find_named_pairs(const Names& firsts, const Names& seconds);

/// The first and the end of the labels that differ only in their numbers, as V1 and V2 do. The run
/// is empty unless it has most of the labels.
std::pair<std::size_t, std::size_t> numbered_run(const Names& labels);

}  // namespace spinnerfit::io
