#include "report/report.hpp"

#include <fmt/format.h>

#include <cctype>
#include <utility>

#include "cohort/outcome_coding.hpp"
#include "families/family.hpp"
#include "model/diagnostics/fit_warnings.hpp"
#include "model/methods/method.hpp"
#include "model/predict/fit_parts.hpp"
#include "report/brain/brain_views.hpp"
#include "report/brain/brainnet.hpp"
#include "report/brain/cluster_graph.hpp"
#include "report/drawing/method_style.hpp"
#include "report/drawing/ordering.hpp"
#include "report/drawing/text.hpp"
#include "report/fit_figures.hpp"
#include "report/fit_tables.hpp"
#include "report/methods_text.hpp"
#include "report/prediction_sections.hpp"
#include "report/tuning_figures.hpp"

namespace spinnerfit::report {
namespace {

struct Analysis {
  const io::Dataset& dataset;
  const Options& options;
  const Fit& fit;
  const std::vector<Cluster>& clusters;
  Connectome estimate;
  /// What the estimate's values are called.
  std::string quantity;
  /// What rises with a positive coefficient.
  std::string predicted;
  std::string hover_key = "estimate";
};

void add_summary(Page& page, const io::Dataset& dataset, const Options& options, const Fit& fit,
                 std::size_t clusters) {
  std::vector<std::pair<std::string, std::string>> facts{
      {"Non-zero edges", std::to_string(fit.n_edges)},
      {"Rank", std::to_string(fit.rank)},
      {"Clusters", std::to_string(clusters)}};
  for (NamedPenalty penalty : penalties_of(options, fit)) {
    penalty.name[0] = static_cast<char>(std::toupper(penalty.name[0]));
    facts.emplace_back(penalty.name + (penalty.fixed ? " penalty (fixed)" : " penalty"),
                       number(penalty.value));
  }
  if (rules_of(options.method).has_penalty()) {
    facts.emplace_back("Relative gap", number(fit.relative_gap, 2));
  }
  if (fit.cpm_threshold > 0.0) facts.emplace_back("Threshold on p", number(fit.cpm_threshold));
  facts.emplace_back("Status", fit.status == Status::converged ? "Converged" : "Not converged");
  page.facts(facts);
  std::vector<std::string> warnings = dataset.warnings;
  warnings.insert(warnings.end(), fit.warnings.begin(), fit.warnings.end());
  page.warnings(warnings);
}

std::string estimate_map(const Analysis& analysis, HeatMap map) {
  const Matrix& values = analysis.estimate.values;
  map.hover_key = analysis.hover_key;
  return heat_map_figure(values, map, ColourScale::diverging(largest_magnitude(values)),
                         analysis.quantity);
}

void add_estimate(Page& page, const Analysis& analysis) {
  const Connectome& estimate = analysis.estimate;
  page.section("Estimate");
  if (estimate.edges.empty() &&
      !(analysis.fit.background.empty() && analysis.fit.members.empty())) {
    page.paragraph(
        std::string("The structured part is empty, so there are no clusters to show. ") +
        (noise_warning(analysis.fit)
             ? "The rest of the model gains no more than noise could, so its pattern may be chance."
             : "What the matrices predict is spread over many edges; see the pattern."));
    return;
  }
  if (estimate.edges.empty() && !analysis.dataset.classes().empty()) {
    page.paragraph(
        "Every edge's coefficient is zero for this class, so it has no clusters or edges to show.");
    return;
  }
  if (estimate.edges.empty()) {
    page.paragraph(
        "The model is empty: every edge's coefficient is zero, so the matrices play no part in "
        "its predictions, and there are no clusters or edges to show.");
    return;
  }
  page.hover_matrix(analysis.hover_key, estimate.values, estimate.layout, estimate.row_names(),
                    estimate.column_names());
  page.figure(
      {"estimate_by_cluster",
       estimate_map(analysis, cluster_order(estimate, analysis.clusters, Extent::all_regions)),
       "The estimate in cluster order",
       fmt::format("A larger value of a red edge predicts a higher {}, and of a blue edge a lower; "
                   "white is zero. A member of several clusters stands with the first, and may lie "
                   "outside the others' boxes.{}",
                   analysis.predicted,
                   estimate.layout.is_symmetric() ? " The diagonal is left blank." : "")});
  if (!estimate.layout.is_symmetric()) {
    page.figure({"estimate",
                 estimate_map(analysis, cluster_order(estimate, {}, Extent::all_regions)),
                 "The estimate in the input's order",
                 "This order keeps any meaning that the rows or the columns have, such as time."});
  }
  if (estimate.has_networks()) {
    page.figure({"estimate_by_network",
                 estimate_map(analysis, network_order(estimate, analysis.clusters)),
                 "The estimate in network order",
                 "Boxes hold the edges within a network, whose regions are in cluster order."});
  }
  page.figure(spectrum_figure(analysis.fit.standardized, estimate.layout.shape()));
}

void add_clusters(Page& page, const Analysis& analysis) {
  if (analysis.clusters.empty()) return;
  const Connectome& estimate = analysis.estimate;
  page.section("Clusters");
  page.paragraph(
      "A cluster is a connected group of regions whose edges relate to the outcome in one "
      "direction. Clusters describe this estimate; they are not tests of significance.");
  if (const std::optional<std::string> warning = noise_warning(analysis.fit))
    page.warnings({*warning});
  page.table(cluster_table(estimate, analysis.clusters));
  page.figure(cluster_graph(estimate, analysis.clusters, analysis.quantity));
  if (clustered_nodes(analysis.clusters).size() < estimate.nodes.size()) {
    page.figure(
        {"cluster_members",
         estimate_map(analysis, cluster_order(estimate, analysis.clusters, Extent::members_only)),
         "The estimate among the clusters' members",
         "The upper left corner of the estimate in cluster order, enlarged."});
  }
}

void add_edges(Page& page, const Analysis& analysis) {
  const Connectome& estimate = analysis.estimate;
  if (estimate.edges.empty()) return;
  page.section("Edges");
  if (estimate.has_positions()) page.figure(brain_views(estimate, analysis.quantity));
  page.table(edge_table(estimate, analysis.fit, analysis.quantity));
  if (estimate.has_networks()) page.table(network_table(estimate));
}

void add_adaptive_weights(Page& page, const Analysis& analysis) {
  if (analysis.fit.adaptive_weights.empty()) return;
  const Connectome& estimate = analysis.estimate;
  const Matrix& weights = analysis.fit.adaptive_weights;
  HeatMap map = cluster_order(estimate, analysis.clusters, Extent::all_regions);
  map.hover_key = page.scoped("weights");
  page.section("Adaptive weights");
  page.hover_matrix(map.hover_key, weights, estimate.layout, map.rows.names, map.cols.names);
  page.figure({"adaptive_weights",
               heat_map_figure(weights, map, ColourScale::sequential(largest_magnitude(weights), 0),
                               "Weight in the L1 penalty"),
               "The last weights, in cluster order",
               "Dark edges are penalised least. The procedure as a whole is not convex: the "
               "duality gap certifies only the last weighted problem, which has these weights."});
}

void add_tuning(Page& page, const io::Dataset& dataset, const Options& options, const Fit& fit) {
  page.section("Cross-validation");
  if (!fit.tuning) {
    page.paragraph("Nothing was left to tune, so no cross-validation was run.");
    return;
  }
  const Tuning& tuning = *fit.tuning;
  const Cell& chosen = tuning.cells[tuning.chosen];
  const bool optimistic = tuning.cells.size() > 1;
  page.paragraph(fmt::format(
      "The held-out {} is {}, with a standard error of {}.{}", measure_name(options),
      number(chosen.error, 4), number(chosen.standard_error, 2),
      optimistic ? " It is optimistic, because the same held-out subjects chose the penalties: "
                   "report accuracy from nested cross-validation or from new subjects."
                 : ""));
  if (fit.gain && fit.members.empty()) page.paragraph(gain_sentences(fit, options));
  if (auto figure = grid_figure(tuning, options)) page.figure(std::move(*figure));
  if (auto figure = rounds_figure(tuning, options)) page.figure(std::move(*figure));
  page.figure(
      held_out_figure(dataset, options.family, tuning.held_out,
                      optimistic ? "Optimistic: these predictions chose the penalties" : ""));
}

void add_covariates(Page& page, const Analysis& analysis) {
  const Table table =
      covariate_table(analysis.dataset.cohort, analysis.fit.model,
                      analysis.options.intercept && analysis.fit.model.hazards.empty());
  if (table.rows.empty()) return;
  page.section("Covariates");
  page.table(table);
}

}  // namespace

std::vector<Document> fit_report(const io::Dataset& dataset, const Options& options, const Fit& fit,
                                 const std::vector<Cluster>& clusters) {
  Page page(MethodStyle::of(name_of(options.method)).title + " fit of " + dataset.outcome_name,
            subtitle_of(dataset, options.family));
  add_summary(page, dataset, options, fit, clusters.size());
  add_members(page, fit, options);
  add_parts(page, fit, options);
  const std::vector<std::string> folders = io::class_file_names(dataset.classes());
  std::vector<Document> viewer_files;
  page.for_each_class(dataset.classes(), [&](std::size_t which) {
    const Fit part = class_part(fit, which);
    const std::vector<Cluster> own = clusters_of_class(clusters, which);
    const Analysis analysis{dataset,
                            options,
                            part,
                            own,
                            Connectome(dataset, part.standardized),
                            options.standardize ? "Standardised coefficient" : "Coefficient",
                            predicted_quantity(dataset, which),
                            page.scoped("estimate")};
    add_estimate(page, analysis);
    add_clusters(page, analysis);
    add_edges(page, analysis);
    add_pattern(page, dataset, part, options, own);
    add_adaptive_weights(page, analysis);
    if (folders.empty()) add_tuning(page, dataset, options, fit);
    add_covariates(page, analysis);
    if (!analysis.estimate.has_positions()) return;
    for (Document& file : brainnet_files(analysis.estimate, own)) {
      if (!folders.empty()) file.path = "classes/" + folders[which] + '/' + file.path;
      viewer_files.push_back(std::move(file));
    }
  });
  if (!folders.empty()) add_tuning(page, dataset, options, fit);
  page.section("Methods");
  page.paragraph(methods_paragraph(dataset, options, fit, !clusters.empty()));
  page.paragraph(spinner_citation);

  std::vector<Document> documents = std::move(page).finish();
  std::ranges::move(viewer_files, std::back_inserter(documents));
  return documents;
}

}  // namespace spinnerfit::report
