#include "report/fit_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "families/family.hpp"
#include "model/predict/fit_parts.hpp"
#include "report/drawing/text.hpp"

namespace spinnerfit::report {
namespace {

constexpr std::size_t most_table_rows = 20;

struct PairSums {
  std::size_t edges = 0;
  double positive = 0.0;
  double negative = 0.0;
};

}  // namespace

Table cluster_table(const Connectome& estimate, const std::vector<Cluster>& clusters) {
  constexpr std::size_t most_names = 24;
  Table table{"Clusters, strongest first. Strength is the Frobenius norm of a cluster's edges.",
              {{"Cluster", true},
               {"Sign"},
               {"Strength", true},
               {"Size", true},
               {"Members, by falling loading"}}};
  for (const Cluster& cluster : clusters) {
    std::vector<std::string> names;
    for (const std::size_t node : cluster.members) names.push_back(estimate.label(node));
    if (names.size() > most_names + 1) {
      names[most_names] = fmt::format("{} more", names.size() - most_names);
      names.resize(most_names + 1);
    }
    table.rows.push_back({std::to_string(table.rows.size() + 1), cluster.sign > 0 ? "+" : "−",
                          number(cluster.strength), std::to_string(cluster.members.size()),
                          listed(names)});
  }
  return table;
}

Table edge_table(const Connectome& estimate, const Fit& fit, const std::string& quantity) {
  const Matrix coefficients = structured_part(fit);
  const bool symmetric = estimate.layout.is_symmetric();
  const std::size_t shown = std::min(estimate.edges.size(), most_table_rows);
  Table table{
      fmt::format("Coefficients of {}.{}",
                  portion(shown, estimate.edges.size(), "strongest", "non-zero edge"),
                  symmetric ? " Each counts twice in a prediction, once in each triangle." : ""),
      {{symmetric ? "Region" : "Row"},
       {symmetric ? "Region" : "Column"},
       {quantity, true},
       {"In the input's units", true}}};
  if (!fit.pattern.empty()) table.columns.push_back({"Pattern", true});
  for (std::size_t k = 0; k < shown; ++k) {
    const Edge& edge = estimate.edges[k];
    const std::size_t column = edge.to - estimate.first_column();
    table.rows.push_back({estimate.nodes[edge.from].name, estimate.nodes[edge.to].name,
                          number(edge.value), number(coefficients(edge.from, column))});
    if (!fit.pattern.empty()) table.rows.back().push_back(number(fit.pattern(edge.from, column)));
  }
  return table;
}

Table network_table(const Connectome& estimate) {
  constexpr std::size_t most_pairs = 45;
  using Pair = std::pair<std::string, std::string>;
  const bool symmetric = estimate.layout.is_symmetric();
  std::map<Pair, PairSums> sums;
  for (const Edge& edge : estimate.edges) {
    Pair pair{estimate.network(edge.from), estimate.network(edge.to)};
    if (symmetric && pair.second < pair.first) std::swap(pair.first, pair.second);
    PairSums& sum = sums[pair];
    ++sum.edges;
    (edge.value > 0.0 ? sum.positive : sum.negative) += edge.value;
  }
  std::vector<std::pair<Pair, PairSums>> pairs(sums.begin(), sums.end());
  std::stable_sort(pairs.begin(), pairs.end(), [](const auto& a, const auto& b) {
    return a.second.positive - a.second.negative > b.second.positive - b.second.negative;
  });
  pairs.resize(std::min(pairs.size(), most_pairs));

  Table table{
      fmt::format("Sums of coefficients for {} with edges. Larger networks have more edges to sum.",
                  portion(pairs.size(), sums.size(), "strongest", "network pair")),
      {{symmetric ? "Network" : "Rows' network"},
       {symmetric ? "Network" : "Columns' network"},
       {"Edges", true},
       {"Positive", true},
       {"Negative", true},
       {"Net", true}}};
  for (const auto& [pair, sum] : pairs) {
    table.rows.push_back({pair.first, pair.second, std::to_string(sum.edges), number(sum.positive),
                          number(sum.negative), number(sum.positive + sum.negative)});
  }
  return table;
}

Table covariate_table(const Cohort& cohort, const Model& model, bool has_intercept) {
  Table table{"Unpenalised terms, in the input's units.", {{"Term"}, {"Coefficient", true}}};
  const std::string_view unit = rules_of(model.family).words().coefficient_unit;
  if (!unit.empty()) table.columns[1].heading += fmt::format(" ({})", unit);
  if (has_intercept) table.rows.push_back({"Intercept", number(model.intercept, 4)});
  const std::vector<std::string> labels = covariate_labels(cohort);
  for (std::size_t k = 0; k < labels.size(); ++k) {
    table.rows.push_back({labels[k], number(model.covariate_coefficients.at(k), 4)});
  }
  return table;
}

std::vector<std::string> covariate_labels(const Cohort& cohort) {
  std::vector<std::string> labels = cohort.covariate_names;
  while (labels.size() < cohort.covariates.cols()) {
    labels.push_back(fmt::format("covariate {}", labels.size() + 1));
  }
  return labels;
}

}  // namespace spinnerfit::report
