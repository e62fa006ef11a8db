#include "read/matrices/missing_edges.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "cohort/refuse.hpp"
#include "read/matrices/edge_storage.hpp"
#include "read/matrices/packing.hpp"

namespace spinnerfit::io {
namespace {

using Counts = std::vector<std::size_t>;

/// Rows and, in a general matrix, columns after them are numbered together as nodes.
std::size_t first_column_node(const Layout& layout) {
  return layout.is_symmetric() ? 0 : layout.rows();
}

Names node_names(const Dataset& dataset) {
  Names names;
  for (const Region& region : dataset.regions) names.push_back(region.name);
  for (const Region& region : dataset.columns) names.push_back("column " + region.name);
  return names;
}

/// Sums `amount(edge)` over the edges of each node.
template <typename Amount>
Counts sum_by_node(const Layout& layout, Amount amount) {
  const std::size_t shift = first_column_node(layout);
  Counts sums(shift + layout.cols());
  layout.for_each_edge([&](std::size_t edge, std::size_t row, std::size_t col) {
    const std::size_t value = amount(edge, row, shift + col);
    sums[row] += value;
    sums[shift + col] += value;
  });
  return sums;
}

std::string worst_first(const Names& names, const Counts& counts) {
  Counts order(counts.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t i) { return counts[i] == 0; });
  std::stable_sort(order.begin(), order.end(),
                   [&](auto a, auto b) { return counts[a] > counts[b]; });
  Names entries;
  for (const std::size_t i : order) entries.push_back(fmt::format("{} ({})", names[i], counts[i]));
  return listed(entries, 6);
}

/// Greedily, the node with most incomplete edges, until none is left.
std::vector<bool> nodes_to_drop(const Layout& layout, const Counts& by_edge) {
  std::vector<bool> dropped(first_column_node(layout) + layout.cols());
  while (true) {
    const Counts gaps = sum_by_node(layout, [&](std::size_t edge, std::size_t a, std::size_t b) {
      return by_edge[edge] > 0 && !dropped[a] && !dropped[b] ? 1U : 0U;
    });
    const auto worst = std::max_element(gaps.begin(), gaps.end());
    if (*worst == 0) return dropped;
    dropped[static_cast<std::size_t>(worst - gaps.begin())] = true;
  }
}

void drop_incomplete_regions(Dataset& dataset, const Counts& subjects) {
  const Layout before = dataset.cohort.layout;
  const std::vector<bool> dropped =
      nodes_to_drop(before, count_missing_edges(dataset.cohort).by_edge);
  const std::size_t shift = first_column_node(before);
  Counts columns;
  before.for_each_edge([&](std::size_t edge, std::size_t row, std::size_t col) {
    if (!dropped[row] && !dropped[shift + col]) columns.push_back(edge);
  });
  if (columns.size() == before.edges()) return;
  if (columns.empty()) refuse("--missing drop-regions leaves no edge; use mean or drop-subjects");

  const Names names = node_names(dataset);
  Names gone;
  const auto thin = [&](std::vector<Region>& regions, Axis& axis, std::size_t first) {
    std::vector<Region> kept;
    for (std::size_t i = 0; i < regions.size(); ++i) {
      if (dropped[first + i]) {
        axis.dropped.push_back(i);
        gone.push_back(names[first + i]);
      } else {
        kept.push_back(regions[i]);
      }
    }
    regions = std::move(kept);
  };
  thin(dataset.regions, dataset.recipe.rows, 0);
  thin(dataset.columns, dataset.recipe.columns, shift);
  dataset.cohort.layout = layout_of(dataset.recipe);
  keep_edges(dataset.cohort, subjects, columns);
  if (Matrix& diagonals = dataset.cohort.diagonals; diagonals.rows() != 0) {
    keep_entries(diagonals, subjects,
                 without_dropped(in_order(diagonals.cols()), dataset.recipe.rows.dropped));
  }
  dataset.warnings.push_back(fmt::format("Dropped {} with missing edges: {}.",
                                         counted(gone.size(), "region"), listed(gone, 30)));
}

}  // namespace

MissingEdges count_missing_edges(const EdgeRows& edges) {
  MissingEdges missing{0, Counts(edges.rows()), Counts(edges.cols())};
  for (std::size_t subject = 0; subject < edges.rows(); ++subject) {
    const auto row = edges.row(subject);
    for (std::size_t edge = 0; edge < row.size(); ++edge) {
      if (!std::isnan(row[edge])) continue;
      ++missing.total;
      ++missing.by_subject[subject];
      ++missing.by_edge[edge];
    }
  }
  return missing;
}

std::string describe_missing_edges(const MissingEdges& missing, const Dataset& dataset) {
  const Counts by_region = sum_by_node(
      dataset.cohort.layout,
      [&](std::size_t edge, std::size_t, std::size_t) { return missing.by_edge[edge]; });
  const auto complete = std::count(missing.by_subject.begin(), missing.by_subject.end(), 0);
  return fmt::format(
      "{} in {}. By subject: {}. By region: {}", counted(missing.total, "missing value"),
      counted(missing.by_subject.size() - static_cast<std::size_t>(complete), "subject"),
      worst_first(dataset.subjects, missing.by_subject),
      worst_first(node_names(dataset), by_region));
}

std::vector<std::size_t> settle_missing_edges(Dataset& dataset, MissingPolicy policy) {
  const EdgeRows edges(dataset.cohort);
  const MissingEdges missing = count_missing_edges(edges);
  if (missing.total == 0) return in_order(edges.rows());
  if (policy == MissingPolicy::error) {
    refuse("the matrices have {}. Choose --missing mean, drop-subjects or drop-regions",
           describe_missing_edges(missing, dataset));
  }
  if (policy == MissingPolicy::mean) {
    dataset.warnings.push_back(
        fmt::format("The matrices have {}.", describe_missing_edges(missing, dataset)));
  }
  Counts kept;
  Names subjects;
  for (std::size_t i = 0; i < edges.rows(); ++i) {
    const std::size_t gaps = missing.by_subject[i];
    if (gaps == edges.cols() || (gaps > 0 && policy == MissingPolicy::drop_subjects)) {
      dataset.left_out.push_back({dataset.subjects[i], "missing edges"});
    } else {
      kept.push_back(i);
      subjects.push_back(dataset.subjects[i]);
    }
  }
  if (kept.empty())
    refuse("no subject is left: the matrices have {}", describe_missing_edges(missing, dataset));
  dataset.subjects = std::move(subjects);
  keep_subjects(dataset.cohort, kept);
  if (policy == MissingPolicy::drop_regions)
    drop_incomplete_regions(dataset, in_order(kept.size()));
  return kept;
}

void warn_of_zero_regions(Dataset& dataset) {
  const Layout& layout = dataset.cohort.layout;
  const Names names = node_names(dataset);
  Names regions;
  Names matrices;
  for (std::size_t subject = 0; subject < dataset.subjects.size(); ++subject) {
    const auto row = EdgeRows(dataset.cohort).row(subject);
    const auto zeros = static_cast<std::size_t>(std::count(row.begin(), row.end(), 0.0));
    if (zeros == row.size()) matrices.push_back(dataset.subjects[subject]);
    if (zeros == 0 || 2 * zeros > row.size()) continue;
    const Counts values = sum_by_node(layout, [&](std::size_t edge, std::size_t, std::size_t) {
      return row[edge] != 0.0 ? 1U : 0U;
    });
    for (std::size_t node = 0; node < values.size(); ++node) {
      if (values[node] != 0) continue;
      regions.push_back(fmt::format("{} in subject {}", names[node], dataset.subjects[subject]));
    }
  }
  if (!regions.empty()) {
    dataset.warnings.push_back(fmt::format(
        "A region that is all zero in a dense matrix may be missing rather than unconnected: {}.",
        listed(regions)));
  }
  if (!matrices.empty()) {
    dataset.warnings.push_back(fmt::format("The matrix is all zero for {}.", listed(matrices)));
  }
}

EdgeSummary summarize_edges(const EdgeRows& edges) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  std::vector<double> lowest(edges.cols(), infinity);
  std::vector<double> highest(edges.cols(), -infinity);
  EdgeSummary summary{infinity, -infinity};
  for (std::size_t subject = 0; subject < edges.rows(); ++subject) {
    const std::vector<double> row = edges.row(subject);
    for (std::size_t edge = 0; edge < edges.cols(); ++edge) {
      const double value = row[edge];
      lowest[edge] = std::min(lowest[edge], value);
      highest[edge] = std::max(highest[edge], value);
      summary.zeros += value == 0.0 ? 1 : 0;
    }
  }
  for (std::size_t edge = 0; edge < edges.cols(); ++edge) {
    summary.lowest = std::min(summary.lowest, lowest[edge]);
    summary.highest = std::max(summary.highest, highest[edge]);
    if (highest[edge] - lowest[edge] <= 1e-12 * std::abs(highest[edge])) ++summary.constant;
  }
  return summary;
}

}  // namespace spinnerfit::io
