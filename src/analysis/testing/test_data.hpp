// All that a test learns from its subjects before any permutation.
#pragma once

#include <optional>
#include <vector>

#include "analysis/testing/edge_graph.hpp"
#include "analysis/testing/factors.hpp"
#include "analysis/testing/linear_model.hpp"
#include "spinnerfit/subnetworks.hpp"

namespace spinnerfit {

/// Each subject's block and stratum as one label, numbered as they appear. Empty without either.
std::vector<int> block_labels(const Sample& sample);

/// The intercept, the covariates, and an indicator for each block and each harmonised site.
Dense nuisance_columns(const Sample& sample);

class TestData {
 public:
  /// The sample has its prepared edges, and must outlive this, like the options.
  TestData(const Sample& tested, const TestOptions& given, Workers& workers);

  /// The model given the covariates alone.
  [[nodiscard]] EdgeModel without_factors(Workers& workers) const;
  /// The local model's t, had these edges had no part in the factors.
  [[nodiscard]] Vector t_with_factors_apart_from(const EdgeSet& edges, Workers& workers) const;

  const Sample& sample;
  const TestOptions& options;
  const EdgeGraph graph;
  /// Those of the tail.
  const std::vector<int> signs;
  const Dense nuisance;
  /// The share of each subject's edges that are not missing.
  const Vector present;
  /// Each subject's, given the covariates alone, whether or not they are used as weights.
  Vector variances;
  /// The adjustment for the covariates alone, and the components that it leaves. These are empty if
  /// nothing needs them.
  Adjustment plain;
  EdgeComponents components;
  Factors factors;
  /// The model given the covariates and the factors.
  EdgeModel local;
};

}  // namespace spinnerfit
