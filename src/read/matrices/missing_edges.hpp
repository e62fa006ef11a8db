// Edges that carry no information: missing, zero throughout a region, or constant.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "cohort/dataset.hpp"
#include "cohort/edge_rows.hpp"
#include "read/text/strings.hpp"

namespace spinnerfit::io {

struct MissingEdges {
  std::size_t total = 0;
  std::vector<std::size_t> by_subject;
  /// For each packed edge, the subjects who lack it.
  std::vector<std::size_t> by_edge;
};

MissingEdges count_missing_edges(const EdgeRows& edges);

/// The counts in words, by subject and by region, the worst first.
std::string describe_missing_edges(const MissingEdges& missing, const Dataset& dataset);

/// Applies `policy` to the dataset's edges, subjects, regions and recipe, and returns the former
/// place of each subject who is left. A subject with no edge at all is left out under any policy
/// but `error`.
std::vector<std::size_t> settle_missing_edges(Dataset& dataset, MissingPolicy policy);

/// Warns of regions that are all zero in an otherwise dense matrix, and of all-zero matrices.
void warn_of_zero_regions(Dataset& dataset);

struct EdgeSummary {
  double lowest = 0.0;
  double highest = 0.0;
  std::size_t zeros = 0;
  /// Edges whose values differ by no more than rounding at their own scale.
  std::size_t constant = 0;
};

EdgeSummary summarize_edges(const EdgeRows& edges);

}  // namespace spinnerfit::io
