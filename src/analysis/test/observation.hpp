// What task 0 finds in the data, and its passage through a task's plain numbers.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "analysis/test/edges/edge_graph.hpp"
#include "analysis/test/null/dependence.hpp"

namespace spinnerfit {

struct CandidateSet {
  int sign = 0;
  double score = 0.0;
  EdgeSet edges;
  /// The place of its label among the statistic's.
  std::size_t label = 0;
  /// That of its sign in the edges themselves, where this is checked. Its own is no smaller.
  double sign_p_value = 0.0;
};

/// Partial correlations of the outcome with the mean of some standardised edges.
struct EffectSizes {
  /// One for each candidate.
  std::vector<double> candidates{};
  /// For an edgewise statistic: that of an edge's connected set, among the edges that rank at least
  /// as high.
  std::vector<double> edges{};
  /// Cohen's d over r / sqrt(1 - r^2), for a correlation r. 0 if nothing was measured.
  double d_scale = 0.0;
};

/// One statistic's analysis of the data.
struct Findings {
  double score = 0.0;
  std::vector<CandidateSet> candidates{};
  /// For an edgewise statistic, on the scale of `score`.
  std::vector<double> edge_scores{};
  /// Given all that the statistic adjusts for.
  EffectSizes effects{};
  /// Given the covariates alone, if the statistic removes factors.
  EffectSizes plain{};
};

/// What the warnings and the methods are written from.
struct TestFacts {
  /// Whether the run keeps the rules of draws version 3.
  bool first_rules = false;
  bool groups = false;
  bool blocks = false;
  bool covariates = false;
  std::size_t constant_edges = 0;
  double missing_share = 0.0;
  Flips flips = Flips::none;
  /// How many units get random signs, or 0 if each subject has its own.
  std::size_t flipped_units = 0;
  /// The share of subjects whose group is never permuted with another.
  double unmatched_share = 0.0;
  /// The share of permutations that leave the outcome as it is.
  double unmoved_share = 0.0;
  /// The variance of a pooled t over the nominal one, or 1 if chance could explain it.
  double variance_ratio = 1.0;
  /// Whether edges are missing more often among some of the subjects than chance could explain.
  bool uneven_gaps = false;
  /// The share of the outcome's variance that the factors explain, or 0 if chance could.
  double outcome_in_factors = 0.0;
};

struct Observation {
  /// That of the published statistics.
  std::vector<double> t;
  /// If there are factors: with them removed where `t` is plain, and else the plain one.
  std::vector<double> other_t;
  int degrees_of_freedom = 0;
  int factors = 0;
  double factor_share = 0.0;
  std::vector<std::size_t> subjects;
  TestFacts facts;
  /// One for each statistic.
  std::vector<Findings> findings;
};

std::vector<double> to_numbers(Observation observation);
/// One for each contrast. Throws InputError unless they are those of a test of this many edges and
/// statistics.
std::vector<Observation> observations_from(std::span<const double> numbers, std::size_t edges,
                                           std::size_t statistics);

/// The edges of the tail's signs, by falling score, and then by falling size of t.
EdgeSet edges_by_rank(const std::vector<double>& scores, std::span<const double> t,
                      const std::vector<int>& signs);

}  // namespace spinnerfit
