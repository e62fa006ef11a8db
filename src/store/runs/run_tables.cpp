#include "store/runs/run_tables.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "analysis/evaluate/curves.hpp"
#include "model/predict/fit_parts.hpp"
#include "store/class_tables.hpp"
#include "store/fit_tables.hpp"
#include "store/tsv.hpp"

namespace spinnerfit::io {
namespace {

void end_with_fit_headings(TsvWriter& table) {
  table.add("lambda_nuclear", "lambda_l1", "lambda_ridge", "n_edges");
  table.add("relative_gap", "tuning_gap", "status").end_row();
}

void end_with_fit(TsvWriter& table, const TaskFit& fit) {
  table.add(fit.penalties.nuclear, fit.penalties.l1, fit.penalties.ridge, fit.n_edges);
  table.add(fit.relative_gap, fit.tuning_gap, name_of(fit.status)).end_row();
}

std::string scores_tsv(const Evaluation& evaluation) {
  TsvWriter table;
  table.add("method", "metric", "value", "p_value", "standard_error", "lower", "upper").end_row();
  for (const MethodEvaluation& method : evaluation.methods) {
    for (const MetricScore& entry : method.scores) {
      table.add(method.method, entry.metric, entry.score.value);
      table.add(entry.p_value.value_or(std::numeric_limits<double>::quiet_NaN()));
      table.add(entry.score.standard_error, entry.score.lower, entry.score.upper).end_row();
    }
  }
  return table.text();
}

std::string comparisons_tsv(const Evaluation& evaluation) {
  TsvWriter table;
  table.add("method", "reference", "metric", "difference", "standard_error", "lower", "upper");
  table.end_row();
  for (const MethodEvaluation& method : evaluation.methods) {
    for (const MetricScore& entry : method.scores) {
      for (std::size_t other = 0; other < entry.differences.size(); ++other) {
        const auto [value, standard_error, lower, upper] = entry.differences[other];
        table.add(method.method, evaluation.methods[other].method, entry.metric);
        table.add(value, standard_error, lower, upper).end_row();
      }
    }
  }
  return table.text();
}

std::string held_out_tsv(const Dataset& dataset, const Evaluation& evaluation) {
  TsvWriter table;
  const OutcomeColumns outcome(dataset);
  outcome.add_observed_headings(table.add("method", "repeat", "fold", "subject"));
  outcome.add_class_headings(table.add("prediction"), "probability").end_row();
  for (const MethodEvaluation& method : evaluation.methods) {
    for (std::size_t repeat = 0; repeat < evaluation.folds.size(); ++repeat) {
      for (std::size_t i = 0; i < dataset.subjects.size(); ++i) {
        table.add(method.method, repeat + 1, evaluation.folds[repeat][i] + 1, dataset.subjects[i]);
        outcome.add_prediction(outcome.add_observed(table, i), method.predictions.row(repeat), i);
        outcome.add_probabilities(table, method.predictions.row(repeat), i).end_row();
      }
    }
  }
  return table.text();
}

std::string confusion_tsv(const Dataset& dataset, const Evaluation& evaluation) {
  const std::vector<std::string>& classes = dataset.classes();
  TsvWriter table;
  table.add("method", "repeat", "observed", "prediction", "subjects").end_row();
  for (const MethodEvaluation& method : evaluation.methods) {
    for (std::size_t repeat = 0; repeat < evaluation.folds.size(); ++repeat) {
      const Matrix counts = confusion_matrix(dataset.cohort, method.predictions.row(repeat));
      for (std::size_t row = 0; row < counts.rows(); ++row) {
        for (std::size_t col = 0; col < counts.cols(); ++col)
          table.add(method.method, repeat + 1, classes.at(row), classes.at(col), counts(row, col))
              .end_row();
      }
    }
  }
  return table.text();
}

std::string outer_fits_tsv(const Evaluation& evaluation) {
  TsvWriter table;
  end_with_fit_headings(table.add("method", "repeat", "fold"));
  for (const MethodEvaluation& method : evaluation.methods) {
    const std::size_t folds = method.fits.size() / evaluation.folds.size();
    for (std::size_t k = 0; k < method.fits.size(); ++k) {
      end_with_fit(table.add(method.method, k / folds + 1, k % folds + 1), method.fits[k]);
    }
  }
  return table.text();
}

std::string permutations_tsv(const Evaluation& evaluation) {
  TsvWriter table;
  table.add("method", "metric", "permutation", "difference").end_row();
  for (const MethodEvaluation& method : evaluation.methods) {
    for (const MetricScore& entry : method.scores) {
      for (std::size_t k = 0; k < entry.permuted.size(); ++k) {
        table.add(method.method, entry.metric, k + 1, entry.permuted[k]).end_row();
      }
    }
  }
  return table.text();
}

std::string edge_stability_tsv(const Dataset& dataset, const Stability& stability) {
  using Ends = std::pair<std::size_t, std::size_t>;
  const Layout& layout = dataset.cohort.layout;
  std::vector<Ends> edges;
  layout.for_each_edge(
      [&](std::size_t /*index*/, std::size_t a, std::size_t b) { edges.emplace_back(a, b); });
  const auto rank = [&](const Ends& edge) {
    return std::pair(stability.frequency(edge.first, edge.second),
                     std::abs(stability.median(edge.first, edge.second)));
  };
  std::stable_sort(edges.begin(), edges.end(), [&](const Ends& first, const Ends& second) {
    return rank(first) > rank(second);
  });

  const std::vector<Region>& columns = layout.is_symmetric() ? dataset.regions : dataset.columns;
  const bool networks = has_networks(dataset);
  TsvWriter table;
  table.add("index_a", "index_b", "region_a", "region_b", "frequency", "sign_agreement", "median");
  table.add("estimate").add_if(networks, "network_a", "network_b").end_row();
  for (const auto& [a, b] : edges) {
    table.add(a + 1, b + 1, dataset.regions[a].name, columns[b].name, stability.frequency(a, b));
    table.add(stability.sign_agreement(a, b), stability.median(a, b), stability.estimate(a, b));
    table.add_if(networks, dataset.regions[a].network, columns[b].network).end_row();
  }
  return table.text();
}

std::string region_stability_tsv(const Dataset& dataset, const Stability& stability) {
  const bool general = !dataset.cohort.layout.is_symmetric();
  const bool networks = has_networks(dataset);
  const std::size_t rows = dataset.regions.size();
  TsvWriter table;
  table.add("index", "region", "frequency", "cluster_frequency", "mean_degree");
  table.add_if(networks, "network").add_if(general, "axis").end_row();
  for (std::size_t node = 0; node < stability.regions.size(); ++node) {
    const Region& region = member_region(dataset, node);
    const auto [frequency, cluster_frequency, mean_degree] = stability.regions[node];
    table.add((node < rows ? node : node - rows) + 1, region.name);
    table.add(frequency, cluster_frequency, mean_degree).add_if(networks, region.network);
    table.add_if(general, node < rows ? "row" : "column").end_row();
  }
  return table.text();
}

std::string resample_fits_tsv(const Stability& stability) {
  TsvWriter table;
  end_with_fit_headings(table.add("resample", "n_selected"));
  for (std::size_t task = 0; task < stability.fits.size(); ++task) {
    end_with_fit(table.add(task, stability.n_selected[task]), stability.fits[task]);
  }
  return table.text();
}

std::vector<OutputFile> tables_of_matrix(const Dataset& dataset, const Stability& stability) {
  std::vector<Cluster> clusters;
  TsvWriter recurrence;
  recurrence.add("cluster", "sign", "n_regions", "frequency", "mean_overlap").end_row();
  for (const auto& [cluster, frequency, mean_overlap] : stability.clusters) {
    clusters.push_back(cluster);
    recurrence.add(clusters.size(), cluster.sign, cluster.members.size(), frequency, mean_overlap);
    recurrence.end_row();
  }
  return {{"edge_stability.tsv", edge_stability_tsv(dataset, stability)},
          {"region_stability.tsv", region_stability_tsv(dataset, stability)},
          {"cluster_stability.tsv", recurrence.text()},
          {"clusters.tsv", cluster_table(dataset, clusters)}};
}

}  // namespace

std::vector<OutputFile> run_tables(const Dataset& dataset, const Evaluation& evaluation) {
  std::vector<OutputFile> files{{"scores.tsv", scores_tsv(evaluation)},
                                {"comparisons.tsv", comparisons_tsv(evaluation)},
                                {"predictions.tsv", held_out_tsv(dataset, evaluation)},
                                {"fits.tsv", outer_fits_tsv(evaluation)}};
  if (!dataset.classes().empty())
    files.push_back({"confusion.tsv", confusion_tsv(dataset, evaluation)});
  if (evaluation.methods.back().scores.front().p_value) {
    files.push_back({"permutations.tsv", permutations_tsv(evaluation)});
  }
  return files;
}

std::vector<OutputFile> run_tables(const Dataset& dataset, const Stability& stability) {
  std::vector<OutputFile> files = files_by_class(dataset, [&](std::size_t which) {
    return MatrixFiles{tables_of_matrix(dataset, result_of_class(stability, which))};
  });
  files.push_back({"fits.tsv", resample_fits_tsv(stability)});
  return files;
}

}  // namespace spinnerfit::io
