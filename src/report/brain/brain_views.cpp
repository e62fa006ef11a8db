#include "report/brain/brain_views.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "report/brain/brain_outline.hpp"
#include "report/drawing/axes.hpp"
#include "report/drawing/edge_paint.hpp"

namespace spinnerfit::report {
namespace {

using Position = std::array<double, 3>;

/// What the panels show of MNI space along x, y and z, in millimetres.
constexpr std::array<Range, 3> head_extent{{{-78, 78}, {-112, 78}, {-76, 88}}};
constexpr double units_per_millimetre = 1.42;

struct BrainPanel {
  BrainView view;
  const char* title;
  std::size_t across;
  std::size_t up;
  const char* left_mark;
  const char* right_mark;
  double centre_x;

  [[nodiscard]] Point at(Point millimetres, double centre_y) const {
    const auto offset = [](double value, Range extent) {
      return (value - (extent.low + extent.high) / 2) * units_per_millimetre;
    };
    return {centre_x + offset(millimetres.x, head_extent.at(across)),
            centre_y - offset(millimetres.y, head_extent.at(up))};
  }
};

constexpr std::array<BrainPanel, 3> brain_panels{
    {{BrainView::sagittal, "Sagittal", 1, 2, "P", "A", 182},
     {BrainView::axial, "Axial", 0, 1, "L", "R", 462},
     {BrainView::coronal, "Coronal", 0, 2, "L", "R", 718}}};

struct Sites {
  std::map<std::size_t, Position> positions;
  /// False for voxel indices or another species, which are scaled to fit and get no outline.
  bool in_head = true;
};

Sites sites_of(const Connectome& connectome) {
  Sites sites;
  std::array<std::vector<double>, 3> along;
  for (std::size_t node = 0; node < connectome.nodes.size(); ++node) {
    const auto& position = connectome.nodes[node].position;
    if (!position || connectome.site(node) != node) continue;
    sites.positions[node] = *position;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      along.at(axis).push_back(position->at(axis));
      const double share = head_extent.at(axis).share(position->at(axis));
      if (share < 0.0 || share > 1.0) sites.in_head = false;
    }
  }
  std::array<Range, 3> ranges;
  double span = 0.0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    ranges.at(axis) = Range::spanning(along.at(axis));
    span = std::max(span, ranges.at(axis).high - ranges.at(axis).low);
  }
  constexpr double smallest_human_span = 40;
  if (span < smallest_human_span) sites.in_head = false;
  if (sites.in_head) return sites;

  constexpr double fitted_span = 145;
  for (auto& [node, position] : sites.positions) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double middle = (ranges.at(axis).low + ranges.at(axis).high) / 2;
      position.at(axis) = (position.at(axis) - middle) * fitted_span / span +
                          (head_extent.at(axis).low + head_extent.at(axis).high) / 2;
    }
  }
  return sites;
}

void draw_anatomy(Svg& svg, const BrainPanel& panel, double centre_y) {
  for (Contour contour : brain_outline(panel.view)) {
    for (Point& point : contour.points) point = panel.at(point, centre_y);
    svg.path(smooth_path(contour.points, contour.closed),
             contour.closed ? Paint{.fill = "#f7f7f5", .stroke = "#a8a8a8"}
                            : Paint{.stroke = "#d2d2d2"});
  }
  const Range extent = head_extent.at(panel.across);
  const Font mark{.size = 10, .anchor = Anchor::middle, .colour = muted_ink};
  svg.text({panel.at({extent.low, 0}, centre_y).x - 2, centre_y}, panel.left_mark, mark);
  svg.text({panel.at({extent.high, 0}, centre_y).x + 2, centre_y}, panel.right_mark, mark);
}

struct BrainRow {
  std::vector<Edge> edges;
  double centre_y = 0.0;
  double largest = 0.0;
};

void draw_panel(Svg& svg, const Connectome& connectome, const Sites& sites, const BrainPanel& panel,
                const BrainRow& row) {
  const auto place = [&](std::size_t node) {
    const Position& position = sites.positions.at(connectome.site(node));
    return panel.at({position.at(panel.across), position.at(panel.up)}, row.centre_y);
  };
  if (sites.in_head) draw_anatomy(svg, panel, row.centre_y);
  for (const auto& [node, position] : sites.positions) {
    svg.circle(place(node), 1.2, {.fill = "#c4c4c4"});
  }
  std::map<std::size_t, std::size_t> degrees;
  for (auto edge = row.edges.rbegin(); edge != row.edges.rend(); ++edge) {
    svg.line({place(edge->from), place(edge->to)}, edge_paint(edge->value, row.largest),
             connectome.describe(*edge));
    ++degrees[connectome.site(edge->from)];
    ++degrees[connectome.site(edge->to)];
  }
  for (const auto& [node, degree] : degrees) {
    svg.circle(place(node), 1.5 + 0.8 * std::sqrt(static_cast<double>(degree)),
               {.fill = "#333333", .stroke = paper_white, .width = 0.6},
               connectome.nodes[node].name + ": " + counted(degree, "edge") + " drawn");
  }
}

std::vector<Edge> placed_edges(const Connectome& connectome) {
  std::vector<Edge> placed = connectome.edges;
  std::erase_if(placed, [&](const Edge& edge) {
    return !connectome.nodes[edge.from].position || !connectome.nodes[edge.to].position;
  });
  return placed;
}

void draw_view_titles(Svg& svg) {
  for (const BrainPanel& panel : brain_panels) {
    svg.text({panel.centre_x, 12}, panel.title, {.size = 12, .anchor = Anchor::middle});
  }
}

std::string placement_sentences(const Sites& sites, std::size_t unplaced) {
  std::string caption =
      sites.in_head ? "The outline is schematic and assumes MNI coordinates; left is on the left."
                    : "The coordinates are not those of a human brain in MNI space, so there is no "
                      "outline; the views are of y and z, x and y, and x and z.";
  if (unplaced > 0) {
    caption += " Left out for want of coordinates: " + counted(unplaced, "edge") + ".";
  }
  return caption;
}

}  // namespace

std::string draw_brain_row(Svg& svg, const Connectome& connectome) {
  constexpr std::size_t most_edges = 100;
  const Sites sites = sites_of(connectome);
  BrainRow row{placed_edges(connectome), 162.0, std::abs(connectome.edges.front().value)};
  const std::size_t placed = row.edges.size();
  row.edges.resize(std::min(placed, most_edges));
  draw_view_titles(svg);
  for (const BrainPanel& panel : brain_panels) draw_panel(svg, connectome, sites, panel, row);
  return fmt::format("Lines show {}. {}",
                     portion(row.edges.size(), connectome.edges.size(), "strongest", "edge"),
                     placement_sentences(sites, connectome.edges.size() - placed));
}

Figure brain_views(const Connectome& connectome, std::string_view quantity, std::string_view kind) {
  constexpr std::size_t most_edges = 100;
  const Sites sites = sites_of(connectome);
  const double largest = std::abs(connectome.edges.front().value);
  std::vector<Edge> strongest = placed_edges(connectome);
  const std::size_t unplaced = connectome.edges.size() - strongest.size();
  // A negligible edge can hardly be seen, but its regions would stand out.
  std::erase_if(strongest, [&](const Edge& edge) { return std::abs(edge.value) < 0.05 * largest; });
  strongest.resize(std::min(strongest.size(), most_edges));

  Svg svg(846, 634, "The strongest edges in three views of the brain");
  draw_view_titles(svg);
  for (const int sign : {1, -1}) {
    BrainRow row{strongest, sign > 0 ? 162.0 : 444.0, largest};
    std::erase_if(row.edges, [&](const Edge& edge) { return sign * edge.value < 0.0; });
    svg.text({14, row.centre_y},
             counted(row.edges.size(), sign > 0 ? "positive edge" : "negative edge"),
             {.size = 12, .anchor = Anchor::middle, .angle = -90, .colour = sign_colour(sign)});
    for (const BrainPanel& panel : brain_panels) draw_panel(svg, connectome, sites, panel, row);
  }
  draw_edge_legend(svg, {430, 620}, largest, quantity);

  std::string caption = fmt::format(
      "Lines show {}. A region's size grows with the number of its edges that are drawn. ",
      portion(strongest.size(), connectome.edges.size(), "strongest", kind));
  caption += placement_sentences(sites, unplaced);
  return {"brain_views", svg.finish(), "Edges in the brain", caption};
}

}  // namespace spinnerfit::report
