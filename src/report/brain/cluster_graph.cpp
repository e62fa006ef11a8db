#include "report/brain/cluster_graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "report/drawing/edge_paint.hpp"
#include "report/drawing/ordering.hpp"

namespace spinnerfit::report {
namespace {

constexpr double badge_radius = 6;
constexpr double badge_pitch = 13;
constexpr double ring_font = 10.5;
constexpr double widest_ring_name = 150;

/// The leading clusters, with the largest cut to their leading members until all fit on the ring.
std::vector<Cluster> clusters_that_fit(std::vector<Cluster> clusters) {
  constexpr std::size_t most_drawn = 8;
  constexpr std::size_t most_nodes = 90;
  clusters.resize(std::min(clusters.size(), most_drawn));
  for (std::size_t limit = most_nodes; clustered_nodes(clusters).size() > most_nodes; --limit) {
    for (Cluster& cluster : clusters) {
      cluster.members.resize(std::min(cluster.members.size(), limit));
    }
  }
  return clusters;
}

struct RingNode {
  /// Along the ring, in places.
  double place = 0.0;
  std::vector<std::size_t> clusters;
};

struct Ring {
  std::map<std::size_t, RingNode> nodes;
  double places = 0.0;
  double radius = 0.0;
  Point centre;

  Ring(const Connectome& connectome, const std::vector<Cluster>& clusters) {
    double outside = 0.0;
    std::size_t current = clusters.size();
    for (const std::size_t node : clustered_nodes(clusters)) {
      RingNode& entry = nodes[node];
      for (std::size_t k = 0; k < clusters.size(); ++k) {
        if (has_member(clusters[k], node)) entry.clusters.push_back(k);
      }
      // An empty place parts each cluster from the one before.
      if (entry.clusters.front() != current) ++places;
      current = entry.clusters.front();
      entry.place = places++;
      outside = std::max(
          outside, badge_pitch * static_cast<double>(entry.clusters.size()) +
                       std::min(text_width(connectome.label(node), ring_font), widest_ring_name));
    }
    radius = std::max(160.0, places * (badge_pitch + 1) / (2 * std::numbers::pi));
    centre = {radius + outside + 8, radius + outside + 8};
  }

  /// Clockwise from the top, in degrees.
  [[nodiscard]] double angle(std::size_t node) const { return 360 * nodes.at(node).place / places; }

  [[nodiscard]] Point at(std::size_t node, double beyond = 0.0) const {
    const double radians = angle(node) * std::numbers::pi / 180;
    return {centre.x + (radius + beyond) * std::sin(radians),
            centre.y - (radius + beyond) * std::cos(radians)};
  }
};

std::vector<Edge> edges_inside(const Connectome& connectome, const std::vector<Cluster>& clusters,
                               const Ring& ring) {
  std::vector<Edge> inside;
  for (const Edge& edge : connectome.edges) {
    const auto from = ring.nodes.find(edge.from);
    if (from == ring.nodes.end()) continue;
    const auto holds = [&](std::size_t k) {
      return clusters[k].sign * edge.value > 0.0 && has_member(clusters[k], edge.to);
    };
    if (std::any_of(from->second.clusters.begin(), from->second.clusters.end(), holds)) {
      inside.push_back(edge);
    }
  }
  return inside;
}

/// Chords between neighbours bow inwards enough to clear the badges.
std::string chord(const Ring& ring, const Edge& edge) {
  const Point from = ring.at(edge.from, -badge_radius);
  const Point to = ring.at(edge.to, -badge_radius);
  const double span = std::hypot(to.x - from.x, to.y - from.y) / (2 * ring.radius);
  const double pull = 0.08 + 0.9 * span;
  return fmt::format("M{:.1f},{:.1f}Q{:.1f},{:.1f} {:.1f},{:.1f}", from.x, from.y,
                     std::lerp((from.x + to.x) / 2, ring.centre.x, pull),
                     std::lerp((from.y + to.y) / 2, ring.centre.y, pull), to.x, to.y);
}

void draw_ring_node(Svg& svg, const Ring& ring, std::size_t node, const std::string& name) {
  double beyond = 0.0;
  for (const std::size_t k : ring.nodes.at(node).clusters) {
    const std::string hover = fmt::format("{}: cluster {}", name, k + 1);
    svg.circle(ring.at(node, beyond), badge_radius, {.fill = group_colour(k)}, hover);
    svg.text(ring.at(node, beyond), std::to_string(k + 1),
             {.size = 8.5, .anchor = Anchor::middle, .bold = true, .colour = paper_white}, hover);
    beyond += badge_pitch;
  }
  const bool on_right = ring.angle(node) <= 180;
  svg.text(ring.at(node, beyond - 3), shortened(name, ring_font, widest_ring_name),
           {.size = ring_font,
            .anchor = on_right ? Anchor::start : Anchor::end,
            .angle = ring.angle(node) + (on_right ? -90 : 90)},
           name);
}

}  // namespace

Figure cluster_graph(const Connectome& connectome, const std::vector<Cluster>& clusters,
                     std::string_view quantity) {
  constexpr std::size_t most_edges = 300;
  const std::vector<Cluster> drawn = clusters_that_fit(clusters);
  const Ring ring(connectome, drawn);
  std::vector<Edge> edges = edges_inside(connectome, drawn, ring);

  std::string caption =
      "Each badge gives the number of a cluster that the region belongs to. Lines are the edges "
      "inside the clusters: red if positive, blue if negative.";
  const std::size_t members = clustered_nodes(clusters).size();
  if (drawn.size() < clusters.size() || ring.nodes.size() < members) {
    caption += fmt::format(" The ring has {} and {}.",
                           portion(drawn.size(), clusters.size(), "strongest", "cluster"),
                           portion(ring.nodes.size(), members, "leading", "member"));
  }
  if (edges.size() > most_edges) {
    caption += fmt::format(" The strongest {} of {} are drawn.", most_edges,
                           counted(edges.size(), "edge"));
    edges.resize(most_edges);
  }

  Svg svg(2 * ring.centre.x, 2 * ring.centre.y + 44, "Graph of the clusters");
  const double largest = edges.empty() ? 1.0 : std::abs(edges.front().value);
  for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge) {
    svg.path(chord(ring, *edge), edge_paint(edge->value, largest), connectome.describe(*edge));
  }
  for (const auto& [node, entry] : ring.nodes) {
    draw_ring_node(svg, ring, node, connectome.label(node));
  }
  draw_edge_legend(svg, {ring.centre.x, 2 * ring.centre.y + 32}, largest, quantity);
  return {"cluster_graph", svg.finish(), "The graph of the clusters", caption};
}

}  // namespace spinnerfit::report
