// All that a test learns from its subjects before any permutation. Its contrasts share it.
#pragma once

#include <optional>
#include <vector>

#include "analysis/test/edges/edge_graph.hpp"
#include "analysis/test/edges/factors.hpp"
#include "analysis/test/edges/linear_model.hpp"
#include "spinnerfit/subnetworks.hpp"

namespace spinnerfit {

class TestData {
 public:
  /// The sample has its prepared edges, and must outlive this, like the options. `contrasts` has
  /// the outcomes in columns, and `weights` those that the design gives the subjects.
  TestData(const Sample& tested, Dense contrasts, const Vector& weights, const TestOptions& given,
           Workers& workers);

  /// The model that this statistic reads.
  [[nodiscard]] const EdgeModel& model_for(Statistic statistic) const;
  /// That of the published statistics, whose t is the test's own.
  [[nodiscard]] const EdgeModel& reported() const { return model_for(Statistic::max_t); }
  /// The t beyond the factors, had these edges had no part in them.
  [[nodiscard]] Vector t_with_factors_apart_from(EdgeSet apart, const Vector& outcome,
                                                 Workers& workers) const;

  const Sample& sample;
  const TestOptions& options;
  const Dense outcomes;
  const EdgeGraph graph;
  /// Those of the tail.
  const std::vector<int> signs;
  const Nuisance nuisance;
  /// The share of each subject's edges that are not missing.
  const Vector present;
  /// The model given the covariates alone. It has no weights but the design's: those that come from
  /// the edges would shift an edge's mean wherever its noise is skewed, or an effect is wide.
  EdgeModel plain;
  /// Each subject's, given the covariates alone, whether or not they are used as weights.
  Vector variances;
  /// The adjustment of the test of the whole matrix, whose weights come from those variances, and
  /// the components that it leaves. These are empty if nothing needs them.
  Adjustment whole;
  EdgeComponents components;
  Factors factors;
  /// The model given the covariates and the factors, if there are any. Unless variances are equal,
  /// a subject's weight is the inverse of its own beyond them.
  std::optional<EdgeModel> beyond;

 private:
  [[nodiscard]] TestedEdges tested_edges() const;
  [[nodiscard]] EdgeModel fit_weighted(const Nuisance& adjusted, const Vector& weights,
                                       Workers& workers) const;
};

}  // namespace spinnerfit
