#include "report/drawing/heat_map.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "report/drawing/text.hpp"

namespace spinnerfit::report {
namespace {

constexpr double widest_name = 170;

/// Cells of one colour, as unit-wide strokes with relative moves: about seven bytes a cell.
struct CellStrokes {
  std::vector<std::string> paths;
  std::ptrdiff_t x = 0;
  std::ptrdiff_t y = 0;

  void add(std::ptrdiff_t col, std::ptrdiff_t row, std::ptrdiff_t length) {
    // Illustrator cannot read a path of more than 32,000 points.
    constexpr std::size_t longest_path = 30000;
    if (paths.empty() || paths.back().size() > longest_path) {
      paths.push_back(fmt::format("M{} {}.5h{}", col, row, length));
    } else {
      paths.back() += fmt::format("m{} {}h{}", col - x, row - y, length);
    }
    x = col + length;
    y = row;
  }
};

Matrix pooled_cells(const Matrix& values, const HeatMap& map) {
  constexpr std::size_t most_cells = 400;
  const std::size_t rows = map.rows.order.size();
  const std::size_t cols = map.cols.order.size();
  Matrix cells(std::min(rows, most_cells), std::min(cols, most_cells));
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t col = 0; col < cols; ++col) {
      const double value = values(map.rows.order[row], map.cols.order[col]);
      double& cell = cells(row * cells.rows() / rows, col * cells.cols() / cols);
      if (std::abs(value) > std::abs(cell)) cell = value;
    }
  }
  return cells;
}

void draw_cells(Svg& svg, const Box& area, const Matrix& cells, const ColourScale& scale) {
  std::vector<CellStrokes> strokes(ColourScale::levels);
  const auto cols = static_cast<std::ptrdiff_t>(cells.cols());
  for (std::size_t row = 0; row < cells.rows(); ++row) {
    for (std::ptrdiff_t col = 0, end = 0; col < cols; col = end) {
      const int level = scale.level(cells(row, col));
      while (end < cols && scale.level(cells(row, end)) == level) ++end;
      strokes[level].add(col, static_cast<std::ptrdiff_t>(row), end - col);
    }
  }
  svg.open_group(fmt::format(
      "transform=\"translate({:.2f} {:.2f}) scale({:.5f} {:.5f})\" shape-rendering=\"crispEdges\"",
      area.x, area.y, area.width / static_cast<double>(cells.cols()),
      area.height / static_cast<double>(cells.rows())));
  for (int level = 0; level < ColourScale::levels; ++level) {
    const std::string colour = scale.colour_of_level(level);
    if (colour == paper_white) continue;
    for (const std::string& path : strokes[level].paths) svg.path(path, {.stroke = colour});
  }
  svg.close_group();
}

Box outline_box(const Box& area, const HeatMap& map, const Outline& outline) {
  const double width = area.width / static_cast<double>(map.cols.order.size());
  const double height = area.height / static_cast<double>(map.rows.order.size());
  return {area.x + width * static_cast<double>(outline.cols.first),
          area.y + height * static_cast<double>(outline.rows.first),
          width * static_cast<double>(outline.cols.count),
          height * static_cast<double>(outline.rows.count)};
}

/// How one side is labelled.
struct SideLayout {
  double cell = 0.0;
  /// 0 if the names do not fit.
  double font = 0.0;
  double margin = 28;

  SideLayout(const Side& side, double length)
      : cell(length / static_cast<double>(side.order.size())) {
    constexpr double smallest_cell = 8.5;
    if (side.names.empty() || cell < smallest_cell) return;
    font = std::min(10.5, cell - 0.5);
    for (const std::size_t index : side.order) {
      margin = std::max(margin, std::min(text_width(side.names[index], font), widest_name) + 12);
    }
  }
};

/// `start` is the first corner of the side, just outside the cells.
void draw_side(Svg& svg, const Side& side, const SideLayout& layout, Point start, bool vertical) {
  const auto along = [&](double cells, double out) {
    return vertical ? Point{start.x - out, start.y + cells * layout.cell}
                    : Point{start.x + cells * layout.cell, start.y + out};
  };
  if (layout.font == 0.0) {
    svg.text(along(static_cast<double>(side.order.size()) / 2, 14), side.label,
             {.size = 12, .anchor = Anchor::middle, .angle = vertical ? -90.0 : 0.0});
    return;
  }
  for (std::size_t place = 0; place < side.order.size(); ++place) {
    svg.text(along(static_cast<double>(place) + 0.5, 4),
             shortened(side.names[side.order[place]], layout.font, widest_name),
             {.size = layout.font, .anchor = Anchor::end, .angle = vertical ? 0.0 : -90.0});
  }
}

/// To the right of the cells, pushed apart where the outlines are small.
void draw_outline_labels(Svg& svg, const Box& area, const HeatMap& map) {
  constexpr double line_height = 13;
  if (line_height * static_cast<double>(map.outlines.size()) > area.height + line_height) return;
  std::vector<double> heights;
  for (const Outline& outline : map.outlines) {
    const double wanted = outline_box(area, map, outline).centre().y;
    heights.push_back(heights.empty() ? wanted : std::max(wanted, heights.back() + line_height));
  }
  double lowest = area.bottom();
  for (std::size_t k = heights.size(); k-- > 0;) {
    const double y = std::min(heights[k], lowest);
    lowest = y - line_height;
    const Box box = outline_box(area, map, map.outlines[k]);
    const double x = area.right() + 4;
    const double inset = std::min(1.0, box.height / 4);
    svg.line({{x, box.y + inset}, {x, box.bottom() - inset}}, {.stroke = muted_ink, .width = 1.5});
    svg.line({{x, box.centre().y}, {x + 13, y}}, {.stroke = muted_ink, .width = 0.6});
    svg.text({x + 16, y}, shortened(map.outlines[k].label, 11, widest_name));
  }
}

}  // namespace

Side Side::in_order(std::size_t count) {
  Side side{.order = std::vector<std::size_t>(count)};
  std::iota(side.order.begin(), side.order.end(), 0);
  return side;
}

double largest_magnitude(const Matrix& values) {
  double largest = 0.0;
  for (const double value : values.values()) largest = std::max(largest, std::abs(value));
  return largest;
}

void draw_heat_map(Svg& svg, const Box& area, const Matrix& values, const HeatMap& map,
                   const ColourScale& scale) {
  draw_cells(svg, area, pooled_cells(values, map), scale);
  for (const Outline& outline : map.outlines) {
    svg.rect(outline_box(area, map, outline), {.stroke = ink, .width = 0.9});
  }
  const Paint frame{.stroke = muted_ink, .width = 0.6};
  if (map.hover_key.empty()) {
    svg.rect(area, frame);
    return;
  }
  svg.open_group(fmt::format(
      R"(data-matrix="{}" data-rows="{}" data-cols="{}" pointer-events="all")",
      escaped(map.hover_key), fmt::join(map.rows.order, " "), fmt::join(map.cols.order, " ")));
  svg.rect(area, frame);
  svg.close_group();
}

Point heat_map_margins(const HeatMap& map, double width, double height) {
  return {SideLayout(map.rows, height).margin, SideLayout(map.cols, width).margin};
}

void draw_heat_map_names(Svg& svg, const Box& area, const HeatMap& map) {
  draw_side(svg, map.rows, SideLayout(map.rows, area.height), {area.x, area.y}, true);
  draw_side(svg, map.cols, SideLayout(map.cols, area.width), {area.x, area.bottom()}, false);
}

std::string heat_map_figure(const Matrix& values, const HeatMap& map, const ColourScale& scale,
                            std::string_view quantity) {
  const auto rows = static_cast<double>(map.rows.order.size());
  const auto cols = static_cast<double>(map.cols.order.size());
  const double cell = std::min(22.0, 560 / std::max(rows, cols));
  const double width = std::max(cols * cell, 120.0);
  const double height = std::max(rows * cell, 120.0);
  const Point margins = heat_map_margins(map, width, height);
  const Box area{std::max(margins.x, 140 - width / 2), 10, width, height};
  double right_margin = std::max(12.0, 140 - width / 2);
  for (const Outline& outline : map.outlines) {
    right_margin =
        std::max(right_margin, std::min(text_width(outline.label, 11), widest_name) + 26);
  }

  const Box bar{area.centre().x - 110, area.bottom() + margins.y + 26, 220, 10};
  Svg svg(area.right() + right_margin, bar.bottom() + 22, fmt::format("Heat map: {}", quantity));
  draw_heat_map(svg, area, values, map, scale);
  draw_heat_map_names(svg, area, map);
  draw_outline_labels(svg, area, map);
  scale.draw_legend(svg, bar, quantity);
  return svg.finish();
}

}  // namespace spinnerfit::report
