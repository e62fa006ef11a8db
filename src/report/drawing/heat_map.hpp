#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "report/drawing/colour.hpp"
#include "report/drawing/svg.hpp"
#include "spinnerfit/matrix.hpp"

namespace spinnerfit::report {

/// Successive places along one side of a heat map.
struct Run {
  std::size_t first = 0;
  std::size_t count = 0;
};

struct Outline {
  Run rows;
  Run cols;
  std::string label;
};

/// The rows or the columns of a heat map.
struct Side {
  /// The matrix's indices that are shown, in their order.
  std::vector<std::size_t> order{};
  /// By the matrix's index. They are shown if there is room, and `label` if there is not.
  std::vector<std::string> names{};
  std::string label{};

  static Side in_order(std::size_t count);
};

struct HeatMap {
  Side rows;
  Side cols;
  std::vector<Outline> outlines{};
  /// The key given to `Page::hover_matrix`, if the page should name the cell under the pointer.
  std::string hover_key{};
};

double largest_magnitude(const Matrix& values);

/// The cells and outlines alone. Beyond 400 cells a side, each patch of neighbours is drawn as the
/// one of largest magnitude, which bounds the file's size and hides no strong entry.
void draw_heat_map(Svg& svg, const Box& area, const Matrix& values, const HeatMap& map,
                   const ColourScale& scale);

/// The room that the names need left of and below cells of this size.
Point heat_map_margins(const HeatMap& map, double width, double height);
void draw_heat_map_names(Svg& svg, const Box& area, const HeatMap& map);

/// A whole figure, with names, the outlines' labels and a colour bar.
std::string heat_map_figure(const Matrix& values, const HeatMap& map, const ColourScale& scale,
                            std::string_view quantity);

}  // namespace spinnerfit::report
