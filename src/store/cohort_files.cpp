#include "store/cohort_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "linalg/system.hpp"
#include "store/tsv.hpp"

namespace spinnerfit::io {
namespace {

/// The length of a header of version 1.0 of NumPy's format, with the ten bytes before its text.
constexpr std::size_t npy_header_size = 128;

/// The readers keep only variances. Correlations get their ones back, and all else zeros.
double plain_diagonal(const EdgeRows& edges, const Recipe& recipe) {
  if (recipe.transform == Transform::fisher_z || recipe.transform == Transform::log1p) return 0.0;
  std::vector<double> row(edges.cols());
  for (std::size_t i = 0; i < edges.rows(); ++i) {
    edges.read(i, row);
    if (std::ranges::any_of(row, [](double value) { return std::abs(value) > 1.0; })) return 0.0;
  }
  return 1.0;
}

std::string joined_table(const Dataset& dataset) {
  TsvWriter table;
  table.add("subject");
  for (const JoinedColumn& column : dataset.table) table.add(column.name);
  table.end_row();
  for (std::size_t i = 0; i < dataset.subjects.size(); ++i) {
    table.add(dataset.subjects[i]);
    for (const JoinedColumn& column : dataset.table) {
      if (column.labels.empty()) {
        table.add(column.numbers[i]);
      } else {
        table.add(column.labels[i].empty() ? "NA" : column.labels[i]);
      }
    }
    table.end_row();
  }
  return table.text();
}

std::string column_kinds(const Dataset& dataset) {
  TsvWriter table;
  table.add("column", "kind").end_row();
  for (const JoinedColumn& column : dataset.table)
    table.add(column.name, column.labels.empty() ? "number" : "label").end_row();
  return table.text();
}

}  // namespace

std::string matrices_as_npy(const Layout& layout, const EdgeRows& edges, const Matrix& diagonals,
                            double diagonal) {
  std::string header =
      fmt::format("{{'descr': '{}f8', 'fortran_order': False, 'shape': ({}, {}, {}), }}",
                  std::endian::native == std::endian::little ? '<' : '>', edges.rows(),
                  layout.rows(), layout.cols());
  header.resize(npy_header_size - 11, ' ');
  std::string bytes = std::string("\x93NUMPY\x01\x00\x76\x00", 10) + header + '\n';
  const std::size_t start = bytes.size();
  const std::size_t each = layout.rows() * layout.cols() * sizeof(double);
  require_memory(static_cast<double>(edges.rows() * each), "an array of the whole matrices");
  bytes.resize(start + edges.rows() * each);
  std::vector<double> row(edges.cols());
  for (std::size_t i = 0; i < edges.rows(); ++i) {
    edges.read(i, row);
    Matrix full = layout.unpack(row);
    for (std::size_t j = 0; layout.is_symmetric() && j < layout.rows(); ++j)
      full(j, j) = diagonals.empty() ? diagonal : diagonals(i, j);
    std::memcpy(&bytes[start + i * each], full.values().data(), each);
  }
  return bytes;
}

std::string region_table(const std::vector<Region>& regions, const std::vector<int>& blocks) {
  const bool placed = std::ranges::any_of(
      regions, [](const Region& region) { return region.position.has_value(); });
  const bool networks =
      std::ranges::any_of(regions, [](const Region& region) { return !region.network.empty(); });
  TsvWriter table;
  table.add("name").add_if(placed, "x", "y", "z").add_if(networks, "network");
  table.add_if(!blocks.empty(), "block").end_row();
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const double unknown = std::nan("");
    const auto [x, y, z] = regions[i].position.value_or(std::array{unknown, unknown, unknown});
    table.add(regions[i].name).add_if(placed, x, y, z).add_if(networks, regions[i].network);
    if (!blocks.empty()) table.add(blocks[i]);
    table.end_row();
  }
  return table.text();
}

std::vector<OutputFile> cohort_files(const Dataset& dataset) {
  const Cohort& cohort = dataset.cohort;
  std::vector<OutputFile> files{{"subjects.tsv", joined_table(dataset)},
                                {"columns.tsv", column_kinds(dataset)}};
  TsvWriter manifest;
  manifest.add("set", "field", "value").end_row();
  manifest.add("", "format_version", 1).end_row();
  for (const std::string& warning : dataset.warnings)
    manifest.add("", "warning", warning).end_row();
  const auto add = [&](const std::string& name, const auto& set, const EdgeRows& edges,
                       const auto& described, const Recipe& recipe) {
    const std::string folder = name.empty() ? "" : "also/" + name + '/';
    manifest.add(name, "folder", name.empty() ? "." : folder).end_row();
    manifest.add(name, "rows", set.layout.rows()).end_row();
    manifest.add(name, "columns", set.layout.cols()).end_row();
    manifest.add(name, "offset", npy_header_size).end_row();
    files.push_back({folder + "matrices.npy", matrices_as_npy(set.layout, edges, set.diagonals,
                                                              plain_diagonal(edges, recipe))});
    std::vector<Region> regions = described.regions;
    regions.insert(regions.end(), described.columns.begin(), described.columns.end());
    files.push_back({folder + "regions.tsv", region_table(regions)});
  };
  add("", cohort, EdgeRows(cohort), dataset, dataset.recipe);
  for (std::size_t k = 0; k < cohort.also.size(); ++k) {
    const MatrixSet& set = cohort.also[k];
    add(set.name, set, EdgeRows(set.edges), dataset.also[k], dataset.recipe.also[k]);
  }
  files.push_back({"manifest.tsv", manifest.text()});
  return files;
}

}  // namespace spinnerfit::io
