// A matrix seen as a graph of named nodes, which is what the figures draw.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "cohort/dataset.hpp"
#include "spinnerfit/layout.hpp"
#include "spinnerfit/matrix.hpp"

namespace spinnerfit::report {

struct Edge {
  /// Nodes. For a general matrix, `from` is a row and `to` a column.
  std::size_t from = 0;
  std::size_t to = 0;
  double value = 0.0;
};

struct Connectome {
  Connectome(const io::Dataset& dataset, Matrix matrix);

  Layout layout;
  /// With a zero diagonal if symmetric.
  Matrix values;
  /// Numbered as a cluster's members are: the rows, then the columns of a general matrix.
  std::vector<io::Region> nodes;
  /// Those that are not zero, by falling magnitude.
  std::vector<Edge> edges;

  /// The node of the first column.
  [[nodiscard]] std::size_t first_column() const {
    return layout.is_symmetric() ? 0 : layout.rows();
  }
  [[nodiscard]] std::vector<std::string> row_names() const;
  [[nodiscard]] std::vector<std::string> column_names() const;
  /// The node's name, with "row" or "column" if the matrix is general.
  [[nodiscard]] std::string label(std::size_t node) const;
  /// Both names and the value, for hovering.
  [[nodiscard]] std::string describe(const Edge& edge) const;
  /// The node that stands for this one in space: a directed matrix's column is its row's region.
  [[nodiscard]] std::size_t site(std::size_t node) const;
  [[nodiscard]] bool has_positions() const;
  [[nodiscard]] bool has_networks() const;
  /// The node's network, or words that say that it has none.
  [[nodiscard]] std::string network(std::size_t node) const;
};

}  // namespace spinnerfit::report
