#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "model/predict/fit_parts.hpp"
#include "report/brain/brain_views.hpp"
#include "report/drawing/histogram.hpp"
#include "report/drawing/ordering.hpp"
#include "report/drawing/text.hpp"
#include "report/fit_tables.hpp"
#include "report/methods_text.hpp"
#include "report/run_reports.hpp"
#include "report/run_text.hpp"

namespace spinnerfit::report {
namespace {

/// The frequency from which the report counts and draws an edge as stable.
constexpr double stable_frequency = 0.9;

struct Recurrences {
  const Stability& stability;
  Connectome frequency;
  /// The medians of the stable edges.
  Connectome stable;
  std::vector<Cluster> clusters;
  /// What a median is a median of.
  std::string quantity;

  [[nodiscard]] double at(const Matrix& values, const Edge& edge) const {
    return values(edge.from, edge.to - frequency.first_column());
  }
};

Matrix stable_medians(const Stability& stability) {
  Matrix medians = stability.median;
  for (std::size_t k = 0; k < medians.values().size(); ++k) {
    if (stability.frequency.values()[k] < stable_frequency) medians.values()[k] = 0.0;
  }
  return medians;
}

Figure frequencies_figure(const Connectome& frequency) {
  std::vector<double> values;
  for (const Edge& edge : frequency.edges) values.push_back(edge.value);
  const Box area{Plot::left_margin, 10, 500, 200};
  Svg svg(area.right() + 20, area.bottom() + Plot::bottom_margin, "The edges' frequencies");
  draw_histogram(svg, area, Axis::linear("Frequency", {0, 1}), values, 10, "edge");
  return {"frequencies", svg.finish(), "The edges' frequencies",
          fmt::format("A clear finding shows as a group of its own near 1. Not counted: {} that no "
                      "resample selects.",
                      counted(frequency.layout.edges() - values.size(), "edge"))};
}

Table frequent_edge_table(const Recurrences& found) {
  const Stability& stability = found.stability;
  std::vector<Edge> edges = found.frequency.edges;
  std::stable_sort(edges.begin(), edges.end(), [&](const Edge& a, const Edge& b) {
    return std::pair(a.value, std::abs(found.at(stability.median, a))) >
           std::pair(b.value, std::abs(found.at(stability.median, b)));
  });
  edges.resize(std::min<std::size_t>(edges.size(), 20));
  const bool symmetric = found.frequency.layout.is_symmetric();
  Table table{"Of the edges that were ever selected, " +
                  portion(edges.size(), found.frequency.edges.size(), "most frequent", "edge") +
                  ". The median counts 0 where an edge is not selected.",
              {{symmetric ? "Region" : "Row"},
               {symmetric ? "Region" : "Column"},
               {"Frequency", true},
               {"Sign agreement", true},
               {found.quantity, true}}};
  for (const Edge& edge : edges) {
    table.rows.push_back({found.frequency.nodes[edge.from].name,
                          found.frequency.nodes[edge.to].name, percent(edge.value),
                          percent(found.at(stability.sign_agreement, edge)),
                          number(found.at(stability.median, edge))});
  }
  return table;
}

void add_edge_frequencies(Page& page, const Recurrences& found) {
  const Connectome& frequency = found.frequency;
  HeatMap map = cluster_order(frequency, found.clusters, Extent::all_regions);
  map.hover_key = page.scoped("frequency");
  page.section("Edges");
  page.hover_matrix(map.hover_key, frequency.values, frequency.layout, frequency.row_names(),
                    frequency.column_names());
  page.figure({"edge_frequency",
               heat_map_figure(frequency.values, map, ColourScale::sequential(0, 1), "Frequency"),
               "How often each edge is selected",
               "Boxes and order follow the clusters of the fit to all subjects."});
  page.figure(frequencies_figure(frequency));
  if (found.stable.has_positions() && !found.stable.edges.empty()) {
    Figure views = brain_views(found.stable, found.quantity, "such edge");
    views.title = "Edges with a frequency of at least " + percent(stable_frequency);
    page.figure(std::move(views));
  }
  page.table(frequent_edge_table(found));
}

Figure regions_figure(const Recurrences& found) {
  const std::vector<RegionStability>& regions = found.stability.regions;
  std::vector<std::size_t> order(regions.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return std::pair(regions[a].frequency, regions[a].mean_degree) >
           std::pair(regions[b].frequency, regions[b].mean_degree);
  });
  order.resize(std::min<std::size_t>(order.size(), 40));
  const auto rows = static_cast<double>(order.size());
  const Plot plot{{200, 10, 380, 15 * rows},
                  Axis::linear("Share of resamples", {0, 1}),
                  {"", {rows - 0.5, -0.5}, {}}};
  Svg svg(plot.area.right() + 20, plot.area.bottom() + Plot::bottom_margin,
          "The most frequent regions");
  for (std::size_t k = 0; k < order.size(); ++k) {
    const RegionStability& region = regions[order[k]];
    const std::string name = found.frequency.label(order[k]);
    const Point start = plot.at(0, static_cast<double>(k));
    const std::string hover = fmt::format(
        "{}: selected in {}, in a cluster in {}, with {} edges on average", name,
        percent(region.frequency), percent(region.cluster_frequency), number(region.mean_degree));
    svg.text({start.x - 8, start.y}, shortened(name, 10.5, 188),
             {.size = 10.5, .anchor = Anchor::end});
    svg.rect({start.x, start.y - 5.5, region.frequency * plot.area.width, 11}, {.fill = "#8aa5bd"},
             hover);
    svg.circle(plot.at(region.cluster_frequency, static_cast<double>(k)), 3, {.fill = ink}, hover);
  }
  plot.draw_axes(svg);
  return {"region_frequency", svg.finish(), "How often each region is selected",
          "Bars are the frequencies of " +
              portion(order.size(), regions.size(), "most frequent", "region") +
              ". Dots show how often a region is in a cluster."};
}

void add_recurring_clusters(Page& page, const Recurrences& found) {
  page.section("Clusters");
  if (found.clusters.empty()) {
    page.paragraph("The fit to all subjects has no clusters.");
    return;
  }
  page.paragraph(
      "These are the clusters of the fit to all subjects. One recurs in a resample that has a "
      "cluster of the same sign whose overlap with it (shared regions over the regions of either) "
      "is at least a half.");
  Table table = cluster_table(found.frequency, found.clusters);
  table.columns.insert(table.columns.end() - 1, {{"Recurs", true}, {"Mean overlap", true}});
  for (std::size_t k = 0; k < table.rows.size(); ++k) {
    const ClusterStability& cluster = found.stability.clusters[k];
    table.rows[k].insert(table.rows[k].end() - 1,
                         {percent(cluster.frequency), number(cluster.mean_overlap, 2)});
  }
  page.table(table);
}

void add_recurrences(Page& page, const io::Dataset& dataset, const StabilityOptions& options,
                     const Stability& stability) {
  Recurrences found{
      stability,
      Connectome(dataset, stability.frequency),
      Connectome(dataset, stable_medians(stability)),
      {},
      options.fit.standardize ? "Median standardised coefficient" : "Median coefficient"};
  for (const ClusterStability& entry : stability.clusters) found.clusters.push_back(entry.cluster);
  if (found.frequency.edges.empty()) {
    page.paragraph("No resample selects any edge.");
  } else {
    add_edge_frequencies(page, found);
    page.section("Regions");
    page.figure(regions_figure(found));
  }
  add_recurring_clusters(page, found);
}

}  // namespace

std::vector<Document> run_report(const StoredCohort& stored, const StabilityOptions& options,
                                 const Stability& stability) {
  const io::Dataset& dataset = stored.dataset;
  std::ptrdiff_t stable = 0;
  for (const Stability& part :
       stability.classes.empty() ? std::span(&stability, 1) : stability.classes) {
    stable += std::ranges::count_if(dataset.cohort.layout.pack(part.frequency),
                                    [](double share) { return share >= stable_frequency; });
  }
  const double selected =
      std::accumulate(stability.n_selected.begin() + 1, stability.n_selected.end(), 0.0) /
      options.resamples;

  Page page("Stability of the fit of " + dataset.outcome_name,
            subtitle_of(dataset, options.fit.family));
  page.facts(
      {{options.bootstrap ? "Bootstrap samples" : "Subsamples", std::to_string(options.resamples)},
       {"Edges selected, on average", number(selected, 4)},
       {"Edges in at least " + percent(stable_frequency), std::to_string(stable)},
       {"Status", stability.status == Status::converged ? "Converged" : "Not converged"}});
  page.warnings(stability.warnings);
  page.paragraph(
      "A frequency says how far a finding depends on which of these subjects were included. It is "
      "not a p-value and controls no error rate: resamples share most of their subjects, so an "
      "association that is there by chance recurs too. The permutation test of evaluate shows "
      "whether there is any signal.");
  page.for_each_class(dataset.classes(), [&](std::size_t which) {
    add_recurrences(page, dataset, options, result_of_class(stability, which));
  });
  page.section("Methods");
  page.paragraph(run_paragraph(stored, options, stability));
  page.paragraph(spinner_citation);
  return std::move(page).finish();
}

}  // namespace spinnerfit::report
