#include "report/brain/subnetwork_graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>
#include <vector>

#include "report/drawing/edge_paint.hpp"

namespace spinnerfit::report {
namespace {

constexpr double graph_font = 10;
constexpr double widest_graph_name = 112;

struct GraphNode {
  std::size_t site = 0;
  std::size_t degree = 0;
  bool hub = false;
  std::string name;
  /// Clockwise from the top, in radians.
  double angle = 0.0;
  double radius = 0.0;
};

/// Those with the most edges, by network and then in the atlas's order.
std::vector<GraphNode> graph_nodes(const Connectome& connectome, const std::set<std::size_t>& hubs,
                                   std::size_t& total) {
  constexpr std::size_t most_nodes = 48;
  std::map<std::size_t, GraphNode> by_site;
  for (const Edge& edge : connectome.edges) {
    for (const std::size_t node : {edge.from, edge.to}) {
      GraphNode& entry = by_site[connectome.site(node)];
      entry.site = connectome.site(node);
      entry.hub = entry.hub || hubs.contains(node);
      ++entry.degree;
    }
  }
  const std::size_t first_column = connectome.first_column();
  const bool shared_regions = connectome.site(first_column) == 0;
  std::vector<GraphNode> nodes;
  for (auto& [site, node] : by_site) {
    node.name = shared_regions ? connectome.nodes[site].name : connectome.label(site);
    nodes.push_back(node);
  }
  total = nodes.size();
  std::stable_sort(nodes.begin(), nodes.end(),
                   [](const GraphNode& a, const GraphNode& b) { return a.degree > b.degree; });
  nodes.resize(std::min(total, most_nodes));
  const auto most = static_cast<double>(nodes.front().degree);
  std::sort(nodes.begin(), nodes.end(), [&](const GraphNode& a, const GraphNode& b) {
    return std::pair(connectome.nodes[a.site].network, a.site) <
           std::pair(connectome.nodes[b.site].network, b.site);
  });
  const auto count = static_cast<double>(nodes.size());
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    nodes[k].angle = 2 * std::numbers::pi * (static_cast<double>(k) + 0.5) / count;
    nodes[k].radius =
        2.0 + std::min(4.5, 130 / count) * std::sqrt(static_cast<double>(nodes[k].degree) / most);
  }
  return nodes;
}

Point towards(Point from, Point to, double distance) {
  const double share = distance / std::max(std::hypot(to.x - from.x, to.y - from.y), 1e-9);
  return {std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)};
}

struct GraphCircle {
  Point centre;
  double radius = 0.0;

  [[nodiscard]] Point at(const GraphNode& node, double beyond = 0.0) const {
    return {centre.x + (radius + beyond) * std::sin(node.angle),
            centre.y - (radius + beyond) * std::cos(node.angle)};
  }

  void draw_edge(Svg& svg, const GraphNode& from, const GraphNode& to, bool directed,
                 const Paint& paint, const std::string& hover) const {
    if (from.site == to.site) return svg.circle(at(from, -from.radius - 4), 5, paint, hover);
    const Point start = at(from);
    const Point end = at(to);
    const Point middle{(start.x + end.x) / 2, (start.y + end.y) / 2};
    Point bend{std::lerp(middle.x, centre.x, 0.45), std::lerp(middle.y, centre.y, 0.45)};
    // An edge and its reverse bend to different sides.
    if (directed) bend = {bend.x + 0.06 * (end.y - start.y), bend.y - 0.06 * (end.x - start.x)};
    const Point tip = towards(end, bend, to.radius);
    const Point base = directed ? towards(tip, bend, 7) : tip;
    svg.path(fmt::format("M{:.1f},{:.1f}Q{:.1f},{:.1f} {:.1f},{:.1f}", start.x, start.y, bend.x,
                         bend.y, base.x, base.y),
             paint, hover);
    if (!directed) return;
    const Point side{0.4 * (tip.y - base.y), 0.4 * (base.x - tip.x)};
    svg.polygon({tip, {base.x + side.x, base.y + side.y}, {base.x - side.x, base.y - side.y}},
                {.fill = paint.stroke, .opacity = paint.opacity}, hover);
  }

  void draw_node(Svg& svg, const GraphNode& node, const char* colour) const {
    const std::string hover = node.name + ": " + counted(node.degree, "edge");
    svg.circle(at(node), node.radius, {.fill = colour, .stroke = paper_white, .width = 0.8}, hover);
    const double degrees = node.angle * 180 / std::numbers::pi;
    const bool on_right = degrees <= 180;
    svg.text(at(node, 10), shortened(node.name, graph_font, widest_graph_name),
             {.size = graph_font,
              .anchor = on_right ? Anchor::start : Anchor::end,
              .angle = degrees + (on_right ? -90 : 90),
              .bold = node.hub},
             hover);
  }
};

/// Returns the colour of each network, or nothing if there are too many to tell apart.
std::map<std::string, const char*> draw_network_key(Svg& svg, Point start, double width,
                                                    const Connectome& connectome,
                                                    const std::vector<GraphNode>& nodes) {
  constexpr std::size_t most_networks = 8;
  std::map<std::string, const char*> colours;
  for (const GraphNode& node : nodes) colours[connectome.network(node.site)] = nullptr;
  if (!connectome.has_networks() || colours.size() > most_networks) return {};
  std::size_t k = 0;
  for (auto& [network, colour] : colours) {
    colour = group_colour(k);
    const std::size_t line = k / 4;
    const Point place{start.x + 12 + width / 4 * static_cast<double>(k++ % 4),
                      start.y + 14 * static_cast<double>(line)};
    svg.circle(place, 4, {.fill = colour});
    svg.text({place.x + 8, place.y}, shortened(network, graph_font, width / 4 - 16),
             {.size = graph_font});
  }
  return colours;
}

}  // namespace

std::string draw_subnetwork_graph(Svg& svg, const Box& area, const Connectome& connectome,
                                  const std::set<std::size_t>& hubs) {
  constexpr std::size_t most_edges = 150;
  std::size_t total = 0;
  const std::vector<GraphNode> nodes = graph_nodes(connectome, hubs, total);
  std::map<std::size_t, const GraphNode*> drawn;
  double names = 40;
  for (const GraphNode& node : nodes) {
    drawn[node.site] = &node;
    names = std::clamp(text_width(node.name, graph_font), names, widest_graph_name);
  }
  std::vector<Edge> edges = connectome.edges;
  std::erase_if(edges, [&](const Edge& edge) {
    return !drawn.contains(connectome.site(edge.from)) || !drawn.contains(connectome.site(edge.to));
  });
  edges.resize(std::min(edges.size(), most_edges));

  const GraphCircle circle{area.centre(), area.width / 2 - names - 14};
  const bool directed = !connectome.layout.is_symmetric();
  const double largest = std::abs(connectome.edges.front().value);
  for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge) {
    circle.draw_edge(svg, *drawn[connectome.site(edge->from)], *drawn[connectome.site(edge->to)],
                     directed, edge_paint(edge->value, largest), connectome.describe(*edge));
  }
  const auto colours =
      draw_network_key(svg, {area.x, area.bottom() + 8}, area.width, connectome, nodes);
  for (const GraphNode& node : nodes) {
    circle.draw_node(svg, node,
                     colours.empty() ? "#333333" : colours.at(connectome.network(node.site)));
  }

  std::string caption =
      "A region's size grows with its number of edges, and a line's weight with its t";
  caption += hubs.empty() ? "." : "; hubs are in bold.";
  if (directed) caption += " An arrow runs from an entry's row to its column.";
  if (nodes.size() < total || edges.size() < connectome.edges.size()) {
    caption += fmt::format(" The ring has {} and {} of the edges.",
                           portion(nodes.size(), total, "leading", "region"), edges.size());
  }
  return caption;
}

}  // namespace spinnerfit::report
