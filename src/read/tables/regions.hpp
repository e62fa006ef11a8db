// Tables of regions: with a header, a plain list of names or of coordinates, or a BrainNet .node.
#pragma once

#include <string>
#include <vector>

#include "cohort/dataset.hpp"
#include "read/tables/records.hpp"

namespace spinnerfit::io {

struct RegionTable {
  /// In the order of `index`, if there is one. Names are empty if the table has none.
  std::vector<Region> regions;
  /// The columns that a matrix's labels might be, in the same order: names, `index`, other labels.
  std::vector<Names> keys;
  /// Whether there is an index, and whether it moved any row.
  bool indexed = false;
  bool reordered = false;
  /// The first few of the whole numbers that the index skips, and their count.
  Names gaps{};
  std::size_t gap_count = 0;
  /// Sentences on what is in doubt.
  Names notes{};
};

RegionTable parse_regions(Bytes bytes, const std::string& encoding = {});

/// Joins the files side by side, such as one of names and one of coordinates.
RegionTable read_regions(const Names& paths, const std::string& encoding = {});

/// The places of the names, without the background and the medial wall if that leaves `count`.
std::vector<std::size_t> without_spare_background(const Names& names, std::size_t count,
                                                  Names& warnings);

/// For matrices of another size than the table. Names the cause where the numbering shows it.
[[noreturn]] void refuse_region_count(const RegionTable& table, std::size_t count);

}  // namespace spinnerfit::io
