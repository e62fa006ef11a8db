#include "report/prediction_sections.hpp"
#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <map>
#include "cohort/network_means.hpp"
#include "families/family.hpp"
#include "model/methods/method.hpp"
#include "report/brain/connectome.hpp"
#include "report/drawing/ordering.hpp"
#include "report/drawing/text.hpp"
#include "report/tuning_figures.hpp"

namespace spinnerfit::report {
namespace {

std::string share_of_baseline(const HeldOutGain& gain, double value) {
  return number(gain.baseline > 0.0 ? 100.0 * value / gain.baseline : 0.0, 2) + "%";
}

std::string form_of(const StackMember& member) {
  if (member.connectivity == Connectivity::given) return "As given";
  return fmt::format("{}, shrinkage {}",
                     member.connectivity == Connectivity::partial ? "Partial" : "Tangent",
                     number(member.shrinkage));
}

Figure network_pattern_figure(const std::vector<io::NetworkMean>& means, bool symmetric) {
  std::map<std::string, std::size_t> places;
  for (const io::NetworkMean& pair : means) places[pair.first] = places[pair.second] = 0;
  Side side = Side::in_order(places.size());
  side.label = "Networks";
  for (auto& [name, place] : places) {
    place = side.names.size();
    side.names.push_back(name);
  }
  Matrix values(places.size(), places.size());
  for (const io::NetworkMean& pair : means) {
    values(places[pair.first], places[pair.second]) = pair.mean;
    if (symmetric) values(places[pair.second], places[pair.first]) = pair.mean;
  }
  return {"pattern_by_network",
          heat_map_figure(values, {side, side}, ColourScale::diverging(largest_magnitude(values)),
                          "Mean covariance with the prediction"),
          "The pattern by pair of networks",
          "Red edges are stronger, on average, in subjects with a higher prediction, and blue ones "
          "weaker."};
}

Table network_pattern_table(std::vector<io::NetworkMean> means) {
  std::ranges::stable_sort(means, std::greater(),
                           [](const io::NetworkMean& pair) { return std::abs(pair.mean); });
  const std::size_t shown = std::min<std::size_t>(means.size(), 10);
  Table table{"The pattern's mean in " + portion(shown, means.size(), "strongest", "pair") +
                  " of networks.",
              {{"Network"}, {"Network"}, {"Mean covariance with the prediction", true}}};
  for (std::size_t k = 0; k < shown; ++k)
    table.rows.push_back({means[k].first, means[k].second, number(means[k].mean)});
  return table;
}

Table pattern_table(const Connectome& pattern) {
  const std::size_t shown = std::min<std::size_t>(pattern.edges.size(), 10);
  const bool symmetric = pattern.layout.is_symmetric();
  Table table{"The pattern at " + portion(shown, pattern.edges.size(), "strongest", "edge") + ".",
              {{symmetric ? "Region" : "Row"},
               {symmetric ? "Region" : "Column"},
               {"Covariance with the prediction", true}}};
  for (std::size_t k = 0; k < shown; ++k) {
    const Edge& edge = pattern.edges[k];
    table.rows.push_back(
        {pattern.nodes[edge.from].name, pattern.nodes[edge.to].name, number(edge.value)});
  }
  return table;
}

}  // namespace

std::string gain_sentences(const Fit& fit, const Options& options) {
  if (!fit.gain) return "";
  const HeldOutGain& gain = *fit.gain;
  return fmt::format(
      "Against the covariates alone, the matrices lower the held-out {} by {} (standard error {}).",
      rules_of(options.family).words().deviance, share_of_baseline(gain, gain.value),
      share_of_baseline(gain, gain.standard_error));
}

void add_members(Page& page, const Fit& fit, const Options& options) {
  if (fit.members.empty()) return;
  page.section("Members");
  page.paragraph(
      "The prediction is a weighted sum of these fits. The weights need not sum to 1, because a "
      "penalised fit predicts too cautiously. The estimate, clusters and tuning below are the "
      "first member's. " +
      gain_sentences(fit, options));
  if (fit.members.front().weight == 0.0)
    page.paragraph(
        "The first member has no weight, so its estimate plays no part in the prediction.");
  Table table{
      "Each member's weight, and its error by itself. The members and the weights were chosen on "
      "these same subjects, so report accuracy from nested cross-validation.",
      {{"Member", true},
       {"Matrices"},
       {"Form"},
       {"Method"},
       {"Weight", true},
       {"Held-out " + measure_name(options), true}}};
  for (const StackMember& member : fit.members) {
    const MethodRules& method = rules_of(member.method);
    const bool background = method.takes_background && !fit.background.empty();
    table.rows.push_back({std::to_string(table.rows.size() + 1),
                          member.matrices.empty() ? "Main" : member.matrices, form_of(member),
                          fmt::format("{}{}", method.title, background ? " with a background" : ""),
                          number(member.weight), number(member.error, 4)});
  }
  page.table(table);
}

void add_parts(Page& page, const Fit& fit, const Options& options) {
  if (fit.background.empty()) return;
  page.section("Structured part and background");
  page.paragraph(
      "The coefficients are the sum of a structured matrix, which the estimate and the clusters "
      "show, and of a diffuse background, in which every edge has a small part.");
  if (!fit.gain) return;
  const HeldOutGain& gain = *fit.gain;
  Table table{
      fmt::format("By how much each part lowers the held-out {} of the covariates alone. The parts "
                  "overlap, so their gains do not add up.",
                  rules_of(options.family).words().deviance),
      {{"Part"}, {"Gain", true}},
      {{"Structured part alone", share_of_baseline(gain, gain.structured)},
       {"Background alone", share_of_baseline(gain, gain.background)},
       {fit.members.empty() ? "Both" : "All members", share_of_baseline(gain, gain.value)}}};
  page.table(table);
}

void add_pattern(Page& page, const io::Dataset& dataset, const Fit& fit, const Options& options,
                 const std::vector<Cluster>& clusters) {
  if (largest_magnitude(fit.pattern) == 0.0) return;
  const Connectome pattern(dataset, fit.pattern);
  page.section("Pattern");
  page.paragraph(
      "Coefficients of correlated edges are not effects: an edge may get one only to cancel "
      "another's noise. The pattern is each edge's covariance with the prediction, given the "
      "covariates (Haufe et al., 2014). It shows which edges differ between subjects with high and "
      "low predictions.");
  const std::vector<io::NetworkMean> means = io::network_means(dataset, fit.pattern);
  // A plain fit's set of figures is fixed, since users' scripts collect them.
  const bool drawn = options.connectivity != Connectivity::given || !fit.background.empty() ||
                     !fit.members.empty();
  if (!means.empty() && drawn)
    page.figure(network_pattern_figure(means, pattern.layout.is_symmetric()));
  if (!means.empty() && !drawn) page.table(network_pattern_table(means));
  // A dense map of a larger atlas would add megabytes, and show little.
  if (drawn && pattern.layout.edges() <= 25'000) {
    const HeatMap map = pattern.has_networks()
                            ? network_order(pattern, clusters)
                            : cluster_order(pattern, clusters, Extent::all_regions);
    page.figure({"pattern",
                 heat_map_figure(pattern.values, map,
                                 ColourScale::diverging(largest_magnitude(pattern.values)),
                                 "Covariance with the prediction"),
                 "The pattern",
                 pattern.has_networks() ? "Regions are in network order."
                                        : "Regions are in cluster order."});
  }
  page.table(pattern_table(pattern));
}

}  // namespace spinnerfit::report
