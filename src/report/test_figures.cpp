#include "report/test_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <functional>
#include <optional>
#include <set>
#include <utility>

#include "report/brain/brain_views.hpp"
#include "report/brain/subnetwork_graph.hpp"
#include "report/drawing/histogram.hpp"
#include "report/drawing/ordering.hpp"
#include "report/drawing/text.hpp"

namespace spinnerfit::report {
namespace {

constexpr double null_panel_height = 110;

/// The permuted score that the data must exceed for a p-value at the level, if there is one.
std::optional<double> critical_score(std::vector<double> permuted, double alpha) {
  const auto allowed =
      static_cast<std::size_t>(alpha * static_cast<double>(permuted.size() + 1) + 1e-9);
  if (allowed == 0) return std::nullopt;
  std::sort(permuted.begin(), permuted.end(), std::greater<>());
  return permuted.at(allowed - 1);
}

/// Returns sentences for the caption.
std::string draw_null(Svg& svg, const Box& area, const TestOptions& options,
                      const StatisticTest& entry, double score, double p_value) {
  std::vector<double> extent = entry.permuted;
  const Range null = Range::spanning(extent);
  // A far score would squeeze the permutations into one bar.
  const double shown = std::min(score, null.high + 2 * (null.high - null.low));
  extent.push_back(shown);
  Range range = Range::spanning(extent).padded(0.04);
  int bins = 60;
  if (std::ranges::all_of(extent, [](double value) { return value == std::round(value); })) {
    // Each bar of a count must hold equally many whole numbers.
    const auto [least, most] = std::ranges::minmax(extent);
    const double width = std::ceil((most - least + 2) / bins);
    bins = static_cast<int>(std::ceil((most - least + 2) / width));
    range = {least - 0.5, least - 0.5 + width * bins};
  }
  std::string label(score_name_of(entry.statistic, options));
  if (label.find(' ') != std::string::npos && label.find(' ') > 1)
    label[0] = static_cast<char>(std::toupper(label[0]));
  const Plot plot =
      draw_histogram(svg, area, Axis::linear(label, range), entry.permuted, bins, "permutation");

  std::string caption = entry.statistic == Statistic::global
                            ? "Bars count the permutations by their score"
                            : "Bars count the permutations by their best score";
  caption += shown < score ? "; that of the data lies beyond the axis."
                           : ", and the solid line marks that of the data.";
  const auto vertical = [&](double value) {
    return std::vector{plot.at(value, 0), plot.at(value, plot.y.range.high)};
  };
  // A q-value is not a share of the permutations.
  if (const auto critical = critical_score(entry.permuted, options.alpha);
      critical && entry.statistic != Statistic::fdr) {
    svg.line(vertical(*critical), {.stroke = muted_ink, .dashed = true},
             "Critical score: " + number(*critical));
    caption += fmt::format(" A score beyond the dashed line has p ≤ {}.", number(options.alpha));
  }
  const Point top = vertical(shown).back();
  if (shown < score) {
    svg.polygon({{area.right(), area.y + 6},
                 {area.right() - 9, area.y + 1},
                 {area.right() - 9, area.y + 11}},
                {.fill = ink});
    svg.line({{area.right() - 40, area.y + 6}, {area.right() - 8, area.y + 6}},
             {.stroke = ink, .width = 2});
  } else {
    svg.line(vertical(shown), {.stroke = ink, .width = 2});
  }
  const double share = range.share(shown);
  svg.text({shown < score ? area.right() : top.x, area.y - 9},
           fmt::format("Data: {}, {}", number(score), p_value_text(entry.statistic, p_value)),
           {.anchor = share > 0.75   ? Anchor::end
                      : share < 0.25 ? Anchor::start
                                     : Anchor::middle,
            .bold = true});
  return caption;
}

std::string effect_sentence(const StatisticTest& entry, const Subnetwork& found) {
  const char letter = found.cohens_d ? 'd' : 'r';
  std::vector<std::string> sizes;
  if (found.plain_correlation) {
    sizes.push_back(fmt::format("{} = {}{}", letter,
                                number(found.plain_cohens_d.value_or(*found.plain_correlation), 2),
                                entry.factors > 0 ? " in the edges themselves" : ""));
  }
  if (entry.factors > 0) {
    sizes.push_back(fmt::format("{} = {} beyond the factors", letter,
                                number(found.cohens_d.value_or(found.correlation), 2)));
  }
  return fmt::format("The effect size is {}{}.", listed(sizes),
                     entry.statistic == Statistic::clusters
                         ? ""
                         : ", which is optimistic because the edges were selected");
}

std::string t_name(const TestFindings& findings) {
  return findings.test.t == findings.test.t_beyond_factors ? "t beyond the factors" : "t";
}

Cluster as_cluster(const Subnetwork& found) { return {found.sign, found.regions, {}, 0.0}; }

ColourScale t_scale(const TestFindings& findings) {
  return ColourScale::diverging(std::max(largest_magnitude(findings.t.values), 1.0));
}

/// The t values among a subnetwork's regions, and where they stand in its figure.
class MemberMatrix {
 public:
  MemberMatrix(const TestFindings& findings, const Subnetwork& found, const Box& panel)
      : findings_(findings),
        map_(cluster_order(findings.t, {as_cluster(found)}, Extent::members_only)) {
    map_.outlines.clear();
    map_.hover_key = findings.hover_key;
    const auto rows = static_cast<double>(map_.rows.order.size());
    const auto cols = static_cast<double>(map_.cols.order.size());
    // Smaller cells have smaller names, or none, and so the margins only shrink.
    double cell = std::min(44.0, panel.width / std::max(rows, cols));
    Point margins = heat_map_margins(map_, cols * cell, rows * cell);
    while (margins.x + cols * cell > panel.width || margins.y + rows * cell > panel.height) {
      cell *= 0.98;
      margins = heat_map_margins(map_, cols * cell, rows * cell);
    }
    area_ = {panel.x + (panel.width + margins.x - cols * cell) / 2,
             panel.y + (panel.height - margins.y - rows * cell) / 2, cols * cell, rows * cell};
    bar_ = {panel.centre().x - 80, panel.bottom() + 22, 200, 9};
  }

  /// Returns sentences for the caption.
  std::string draw(Svg& svg, const Connectome& own) const {
    draw_heat_map(svg, area_, findings_.t.values, map_, t_scale(findings_));
    draw_heat_map_names(svg, area_, map_);
    t_scale(findings_).draw_legend(svg, bar_, t_name(findings_));
    const double cell = area_.width / static_cast<double>(map_.cols.order.size());
    const std::string caption =
        "The " + t_name(findings_) +
        " of every edge among its regions, which stand in the order of their degrees";
    const std::size_t rows = map_.rows.order.size();
    const std::size_t among =
        own.layout.is_symmetric() ? rows * (rows - 1) / 2 : rows * map_.cols.order.size();
    if (own.edges.size() == among) return caption + "; all belong to the subnetwork.";
    if (cell < 4.0) return caption + ".";
    svg.open_group(R"(pointer-events="none")");
    for (std::size_t row = 0; row < map_.rows.order.size(); ++row) {
      for (std::size_t col = 0; col < map_.cols.order.size(); ++col) {
        if (own.values(map_.rows.order[row], map_.cols.order[col]) == 0.0) continue;
        svg.circle({area_.x + cell * (static_cast<double>(col) + 0.5),
                    area_.y + cell * (static_cast<double>(row) + 0.5)},
                   std::min(3.0, cell / 4.5),
                   {.fill = paper_white, .stroke = ink, .width = std::min(0.8, cell / 14)});
      }
    }
    svg.close_group();
    return caption + "; dots mark the subnetwork's own.";
  }

 private:
  const TestFindings& findings_;
  HeatMap map_;
  Box area_;
  Box bar_;
};

}  // namespace

bool has_relative_signs(const StatisticTest& entry) {
  const auto is_confirmed = [](const Subnetwork& found) {
    return found.plain_correlation.has_value();
  };
  return entry.factors > 0 && (entry.statistic != Statistic::scan ||
                               !std::ranges::all_of(entry.subnetworks, is_confirmed));
}

std::string p_value_text(Statistic statistic, double p_value) {
  return (statistic == Statistic::fdr ? "q = " : "p = ") + number(p_value);
}

Figure null_figure(const TestFindings& findings, const StatisticTest& entry) {
  const Box area{Plot::left_margin, 24, 520, 1.4 * null_panel_height};
  Svg svg(area.right() + 24, area.bottom() + Plot::bottom_margin,
          "The score of the data among those of the permutations");
  std::string caption = draw_null(svg, area, findings.options, entry, entry.score, entry.p_value);
  const std::string name(name_of(entry.statistic));
  return {"null_" + name, svg.finish(), "The null distribution of " + name, std::move(caption)};
}

Figure subnetwork_figure(const TestFindings& findings, const StatisticTest& entry,
                         const Subnetwork& found, std::size_t number) {
  std::vector<double> packed(findings.test.t.size());
  for (const std::size_t edge : found.edges) packed[edge] = findings.test.t[edge];
  const Connectome own(findings.dataset, findings.t.layout.unpack(packed));
  const double top = own.has_positions() ? brain_row_size.y : 0.0;
  const Box graph{0, top + 8, 420, 420};
  const Box matrix{graph.right() + 24, top + 24, brain_row_size.x - graph.right() - 32, 380};
  const Box null{Plot::left_margin + 24, graph.bottom() + 72,
                 brain_row_size.x - Plot::left_margin - 48, null_panel_height};
  Svg svg(brain_row_size.x, null.bottom() + Plot::bottom_margin,
          fmt::format("Subnetwork {}", number));

  std::string caption;
  char letter = 'a';
  const auto add_panel = [&](Point corner, const std::string& sentences) {
    svg.text({corner.x + 4, corner.y + 10}, std::string(1, letter), {.size = 15, .bold = true});
    caption += fmt::format(" ({}) {}", letter++, sentences);
  };
  if (own.has_positions()) add_panel({0, 0}, draw_brain_row(svg, own));
  const std::set hubs(found.regions.begin(),
                      found.regions.begin() + static_cast<std::ptrdiff_t>(found.n_hubs));
  add_panel({0, top}, draw_subnetwork_graph(svg, graph, own, hubs));
  add_panel({matrix.x, top}, MemberMatrix(findings, found, matrix).draw(svg, own));
  add_panel({0, null.y - 26},
            draw_null(svg, null, findings.options, entry, found.score, found.p_value) +
                (entry.factors > 0 ? " The scores are beyond the factors." : ""));
  return {fmt::format("subnetwork_{}", number), svg.finish(),
          fmt::format("Subnetwork {}{}, {}{}", number,
                      has_relative_signs(entry) ? ", relative to the factors" : "",
                      p_value_text(entry.statistic, found.p_value),
                      found.p_value > findings.options.alpha ? ": not significant" : ""),
          effect_sentence(entry, found) + " Red edges have a positive " + t_name(findings) +
              ", and blue ones a negative." + caption};
}

Figure t_matrix_figure(const TestFindings& findings) {
  constexpr std::size_t most_outlined = 8;
  std::vector<Cluster> outlined;
  std::size_t earlier = 0;
  for (const StatisticTest& entry : findings.test.statistics) {
    for (const Subnetwork& found : entry.subnetworks) {
      if (found.p_value <= findings.options.alpha && outlined.size() < most_outlined)
        outlined.push_back(as_cluster(found));
    }
    if (!outlined.empty()) break;
    earlier += entry.subnetworks.size();
  }
  const bool by_network = outlined.empty() && findings.t.has_networks();
  HeatMap map = by_network ? network_order(findings.t, {})
                           : cluster_order(findings.t, outlined, Extent::all_regions, "Subnetwork",
                                           earlier + 1);
  map.hover_key = findings.hover_key;
  const char* caption =
      by_network         ? "Boxes hold the edges within a network."
      : outlined.empty() ? "The regions are in the input's order."
                         : "The regions of significant subnetworks come first. A region of several "
                           "stands with the first, and may lie outside the others' boxes.";
  return {"t_matrix", heat_map_figure(findings.t.values, map, t_scale(findings), t_name(findings)),
          "Every edge's " + t_name(findings), caption};
}

}  // namespace spinnerfit::report
