#include "store/fit_tables.hpp"

#include <algorithm>
#include <cmath>

#include "cohort/network_means.hpp"
#include "model/methods/method.hpp"
#include "model/predict/fit_parts.hpp"
#include "store/class_tables.hpp"
#include "store/tsv.hpp"

namespace spinnerfit::io {
namespace {

std::string edge_table(const Dataset& dataset, const Fit& fit) {
  struct Ends {
    std::size_t a, b;
  };
  const Layout& layout = fit.model.layout;
  std::vector<Ends> edges;
  layout.for_each_edge([&](std::size_t /*index*/, std::size_t a, std::size_t b) {
    if (fit.standardized(a, b) != 0.0) edges.push_back({a, b});
  });
  std::stable_sort(edges.begin(), edges.end(), [&](Ends first, Ends second) {
    return std::abs(fit.standardized(first.a, first.b)) >
           std::abs(fit.standardized(second.a, second.b));
  });

  const std::vector<Region>& columns = layout.is_symmetric() ? dataset.regions : dataset.columns;
  const bool networks = has_networks(dataset);
  const Matrix coefficients = structured_part(fit);
  TsvWriter table;
  table.add("index_a", "index_b", "region_a", "region_b", "coefficient", "standardized");
  table.add_if(networks, "network_a", "network_b").end_row();
  for (const auto [a, b] : edges) {
    table.add(a + 1, b + 1, dataset.regions[a].name, columns[b].name);
    table.add(coefficients(a, b), fit.standardized(a, b));
    table.add_if(networks, dataset.regions[a].network, columns[b].network).end_row();
  }
  return table.text();
}

std::string network_pattern_table(const Dataset& dataset, const Fit& fit) {
  TsvWriter table;
  table.add("network_a", "network_b", "n_edges", "mean_pattern").end_row();
  for (const NetworkMean& pair : network_means(dataset, fit.pattern)) {
    table.add(pair.first, pair.second, pair.edges, pair.mean).end_row();
  }
  return table.text();
}

std::string member_table(const Fit& fit) {
  TsvWriter table;
  table.add("member", "matrices", "connectivity", "shrinkage", "method", "weight", "error");
  table.add("lambda_nuclear", "lambda_l1", "lambda_ridge").end_row();
  for (std::size_t k = 0; k < fit.members.size(); ++k) {
    const StackMember& member = fit.members[k];
    table.add(k + 1, member.matrices, name_of(member.connectivity), member.shrinkage);
    table.add(name_of(member.method), member.weight, member.error);
    table.add(member.penalties.nuclear, member.penalties.l1, member.penalties.ridge).end_row();
  }
  return table.text();
}

std::string tuning_table(const Fit& fit, const MethodRules& method) {
  const Tuning& tuning = *fit.tuning;
  const bool ridge = method.ridge || !fit.background.empty();
  const bool rounds = method.reweight != nullptr || method.members != nullptr;
  TsvWriter table;
  table.add("lambda_nuclear", "lambda_l1", "error", "standard_error", "relative_gap");
  table.add_if(ridge, "lambda_ridge")
      .add_if(rounds, "rounds")
      .add_if(method.thresholds, "cpm_threshold")
      .end_row();
  for (const Cell& cell : tuning.cells) {
    table.add(cell.penalties.nuclear, cell.penalties.l1);
    table.add(cell.error, cell.standard_error, cell.relative_gap);
    table.add_if(ridge, cell.penalties.ridge)
        .add_if(rounds, cell.rounds)
        .add_if(method.thresholds, cell.cpm_threshold)
        .end_row();
  }
  return table.text();
}

std::string fitted_table(const Dataset& dataset, const Fit& fit) {
  const OutcomeColumns outcome(dataset);
  TsvWriter table;
  outcome.add_observed_headings(table.add("subject")).add("fitted");
  outcome.add_class_headings(table.add_if(fit.tuning.has_value(), "fold", "held_out"), "fitted");
  if (fit.tuning) outcome.add_class_headings(table, "held_out");
  table.end_row();
  for (std::size_t i = 0; i < dataset.subjects.size(); ++i) {
    outcome.add_prediction(outcome.add_observed(table.add(dataset.subjects[i]), i), fit.fitted, i);
    if (fit.tuning)
      outcome.add_prediction(table.add(fit.tuning->folds.at(i) + 1), fit.tuning->held_out, i);
    outcome.add_probabilities(table, fit.fitted, i);
    if (fit.tuning) outcome.add_probabilities(table, fit.tuning->held_out, i);
    table.end_row();
  }
  return table.text();
}

std::string hazard_table(const Model& model) {
  const bool strata = !model.hazards.front().stratum.empty();
  TsvWriter table;
  table.add_if(strata, "stratum").add("time", "cumulative_hazard").end_row();
  for (const BaselineHazard& hazard : model.hazards) {
    for (std::size_t k = 0; k < hazard.times.size(); ++k)
      table.add_if(strata, hazard.stratum).add(hazard.times[k], hazard.cumulative[k]).end_row();
  }
  return table.text();
}

MatrixFiles files_of_matrix(const Dataset& dataset, const Fit& fit,
                            const std::vector<Cluster>& clusters, std::optional<std::size_t> rank) {
  MatrixFiles files{{{"edges.tsv", edge_table(dataset, fit)},
                     {"clusters.tsv", cluster_table(dataset, clusters)}}};
  if (has_networks(dataset))
    files.tables.push_back({"pattern_networks.tsv", network_pattern_table(dataset, fit)});
  const auto add = [&](const char* name, const Matrix& matrix) {
    if (!matrix.empty()) files.matrices.push_back({name, matrix_tsv(matrix)});
  };
  add("coefficients.tsv", fit.model.coefficients);
  add("coefficients_standardized.tsv", fit.standardized);
  add("pattern.tsv", fit.pattern);
  if (!fit.background.empty()) add("coefficients_structured.tsv", structured_part(fit));
  add("coefficients_background.tsv", fit.background);
  add("adaptive_weights.tsv", fit.adaptive_weights);
  if (rank) add("coefficients_low_rank.tsv", low_rank_approximation(fit.standardized, *rank));
  return files;
}

}  // namespace

bool has_networks(const Dataset& dataset) {
  return std::any_of(dataset.regions.begin(), dataset.regions.end(),
                     [](const Region& region) { return !region.network.empty(); });
}

const Region& member_region(const Dataset& dataset, std::size_t member) {
  const std::size_t rows = dataset.regions.size();
  return member < rows ? dataset.regions[member] : dataset.columns.at(member - rows);
}

std::string cluster_table(const Dataset& dataset, const std::vector<Cluster>& clusters) {
  const bool general = !dataset.cohort.layout.is_symmetric();
  const std::size_t rows = dataset.regions.size();
  TsvWriter table;
  table.add("cluster", "sign", "index", "region", "loading").add_if(general, "axis").end_row();
  for (std::size_t number = 0; number < clusters.size(); ++number) {
    const Cluster& cluster = clusters[number];
    for (std::size_t i = 0; i < cluster.members.size(); ++i) {
      const std::size_t member = cluster.members[i];
      const bool is_row = member < rows;
      table.add(number + 1, cluster.sign, (is_row ? member : member - rows) + 1);
      table.add(member_region(dataset, member).name, cluster.loadings[i]);
      table.add_if(general, is_row ? "row" : "column").end_row();
    }
  }
  return table.text();
}

std::vector<OutputFile> fit_tables(const Dataset& dataset, Method method, const Fit& fit,
                                   const std::vector<Cluster>& clusters,
                                   std::optional<std::size_t> rank) {
  std::vector<OutputFile> files = files_by_class(dataset, [&](std::size_t which) {
    return files_of_matrix(dataset, class_part(fit, which), clusters_of_class(clusters, which),
                           rank);
  });
  files.push_back({"fitted.tsv", fitted_table(dataset, fit)});
  if (!fit.members.empty()) files.push_back({"members.tsv", member_table(fit)});
  if (fit.tuning) files.push_back({"cv.tsv", tuning_table(fit, rules_of(method))});
  if (!fit.model.hazards.empty()) files.push_back({"baseline_hazard.tsv", hazard_table(fit.model)});
  return files;
}

std::string prediction_table(const Dataset& dataset, const std::vector<double>& predictions,
                             const std::vector<double>& times, const Matrix& survival) {
  const OutcomeColumns outcome(dataset);
  TsvWriter table;
  outcome.add_class_headings(table.add("subject", "prediction"), "probability");
  for (const double time : times) table.add("survival_" + tsv_cell(time));
  table.end_row();
  for (std::size_t i = 0; i < dataset.subjects.size(); ++i) {
    outcome.add_probabilities(
        outcome.add_prediction(table.add(dataset.subjects[i]), predictions, i), predictions, i);
    for (std::size_t k = 0; k < times.size(); ++k) table.add(survival(i, k));
    table.end_row();
  }
  return table.text();
}

}  // namespace spinnerfit::io
