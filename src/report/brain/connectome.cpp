#include "report/brain/connectome.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "report/drawing/text.hpp"

namespace spinnerfit::report {
namespace {

void append_nodes(std::vector<io::Region> side, std::size_t count, std::vector<io::Region>& nodes) {
  side.resize(count);
  for (std::size_t k = 0; k < count; ++k) {
    if (side[k].name.empty()) side[k].name = std::to_string(k + 1);
    nodes.push_back(std::move(side[k]));
  }
}

std::vector<std::string> names_of(std::span<const io::Region> regions) {
  std::vector<std::string> names;
  for (const io::Region& region : regions) names.push_back(region.name);
  return names;
}

}  // namespace

Connectome::Connectome(const io::Dataset& dataset, Matrix matrix)
    : layout(dataset.cohort.layout), values(std::move(matrix)) {
  append_nodes(dataset.regions, layout.rows(), nodes);
  if (layout.is_symmetric()) {
    for (std::size_t k = 0; k < layout.rows(); ++k) values(k, k) = 0.0;
  } else {
    append_nodes(dataset.columns, layout.cols(), nodes);
  }
  layout.for_each_edge([&](std::size_t /*index*/, std::size_t row, std::size_t col) {
    if (values(row, col) != 0.0) edges.push_back({row, first_column() + col, values(row, col)});
  });
  std::stable_sort(edges.begin(), edges.end(), [](const Edge& a, const Edge& b) {
    return std::abs(a.value) > std::abs(b.value);
  });
}

std::vector<std::string> Connectome::row_names() const {
  return names_of(std::span(nodes).first(layout.rows()));
}

std::vector<std::string> Connectome::column_names() const {
  return names_of(std::span(nodes).last(layout.cols()));
}

std::string Connectome::label(std::size_t node) const {
  if (layout.is_symmetric()) return nodes[node].name;
  return (node < layout.rows() ? "row " : "column ") + nodes[node].name;
}

std::string Connectome::describe(const Edge& edge) const {
  return label(edge.from) + " – " + label(edge.to) + ": " + number(edge.value);
}

std::size_t Connectome::site(std::size_t node) const {
  if (node < layout.rows() || layout.rows() != layout.cols()) return node;
  const std::size_t row = node - layout.rows();
  const bool same =
      nodes[row].name == nodes[node].name && nodes[row].position == nodes[node].position;
  return same ? row : node;
}

bool Connectome::has_positions() const {
  const auto placed = [](const io::Region& node) { return node.position.has_value(); };
  const auto rows = std::span(nodes).first(layout.rows());
  const auto cols = std::span(nodes).last(layout.cols());
  return std::any_of(rows.begin(), rows.end(), placed) &&
         std::any_of(cols.begin(), cols.end(), placed);
}

bool Connectome::has_networks() const {
  return std::any_of(nodes.begin(), nodes.end(),
                     [](const io::Region& node) { return !node.network.empty(); });
}

std::string Connectome::network(std::size_t node) const {
  return nodes[node].network.empty() ? "No network" : nodes[node].network;
}

}  // namespace spinnerfit::report
