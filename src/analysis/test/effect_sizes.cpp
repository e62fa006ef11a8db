#include "analysis/test/effect_sizes.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "linalg/student.hpp"

namespace spinnerfit {
namespace {

double correlation_of_sum(const Vector& sum, const Vector& contrast) {
  return std::clamp(sum.dot(contrast) / std::max(sum.norm(), 1e-12), -1.0, 1.0);
}

Vector sum_of_edges(const EdgeModel& model, const EdgeSet& edges) {
  Vector sum = Vector::Zero(model.residuals.rows());
  for (const std::size_t edge : edges)
    sum += model.residuals.col(static_cast<Index>(edge)).cast<double>();
  return sum;
}

/// Whatever the level, the edges that are called rank first. So each connected set of them is the
/// one that its last edge completed.
std::vector<double> correlations_by_rank(const std::vector<double>& scores, const Vector& t,
                                         const TestData& data, const EdgeModel& model,
                                         const Vector& contrast) {
  std::vector<double> correlations(scores.size());
  const EdgeSet ranked = edges_by_rank(scores, to_std(t), data.signs);
  for (const int sign : data.signs) {
    NodeForest forest(data.graph.nodes);
    Dense sums = Dense::Zero(contrast.size(), data.graph.nodes);
    for (const std::size_t edge : ranked) {
      if (sign * t[static_cast<Index>(edge)] < 0.0) continue;
      const std::array<int, 2> ends = data.graph.ends[edge];
      const std::array<int, 2> roots{forest.root(ends[0]), forest.root(ends[1])};
      const int root = forest.join(ends);
      for (const int other : roots) {
        if (other != root) sums.col(root) += sums.col(other);
      }
      sums.col(root) += model.residuals.col(static_cast<Index>(edge)).cast<double>();
      correlations[edge] = correlation_of_sum(sums.col(root), contrast);
    }
  }
  return correlations;
}

EffectSizes effects_in(const EdgeModel& model, const Findings& findings, const Vector& t,
                       const TestData& data, const Vector& outcome) {
  const Adjustment& adjustment = model.adjustment;
  const Vector contrast = adjustment.contrast(outcome);
  EffectSizes sizes;
  sizes.d_scale = std::sqrt(static_cast<double>(adjustment.degrees_of_freedom())) /
                  std::max(adjustment.residual(outcome).norm(), 1e-12);
  for (const CandidateSet& set : findings.candidates)
    sizes.candidates.push_back(correlation_of_sum(sum_of_edges(model, set.edges), contrast));
  if (!findings.edge_scores.empty())
    sizes.edges = correlations_by_rank(findings.edge_scores, t, data, model, contrast);
  return sizes;
}

}  // namespace

void measure_effects(Findings& findings, const TestData& data, const EdgeModel& model,
                     const Vector& t, Index contrast) {
  const Vector outcome = data.outcomes.col(contrast);
  findings.effects = effects_in(model, findings, t, data, outcome);
  if (&model != &data.plain) findings.plain = effects_in(data.plain, findings, t, data, outcome);
}

void confirm_signs(std::vector<CandidateSet>& candidates, const EdgeModel& plain,
                   const Dense& outcomes) {
  const Index degrees = plain.adjustment.degrees_of_freedom();
  const Student student(static_cast<double>(degrees));
  Dense contrasts = outcomes;
  for (auto column : contrasts.colwise()) column = plain.adjustment.contrast(column);
  for (CandidateSet& set : candidates) {
    const Vector correlations = contrasts.transpose() * sum_of_edges(plain, set.edges).normalized();
    const Index draws = correlations.size() - 1;
    // Among independent subjects a correlation has a variance of 1 / (degrees + 1).
    const double widening = draws == 0
                                ? 1.0
                                : correlations.tail(draws).squaredNorm() *
                                      static_cast<double>(degrees + 1) / static_cast<double>(draws);
    const double correlation = set.sign * correlations[0] / std::sqrt(std::max(widening, 1e-12));
    set.sign_p_value = student.tail(t_of_correlation(correlation, degrees));
  }
  std::erase_if(candidates, [](const CandidateSet& set) { return set.sign_p_value >= 0.5; });
  // The k-th may spend 1 / (k (k + 1)) of the level, and those shares sum to 1.
  for (double k = 1.0; CandidateSet & set : candidates) {
    set.sign_p_value = std::min(set.sign_p_value * k * (k + 1.0), 1.0);
    k += 1.0;
  }
}

}  // namespace spinnerfit
