// The test of one contrast: the outcome, or one class against the rest.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "analysis/statistics/statistic.hpp"
#include "analysis/testing/scheme.hpp"

namespace spinnerfit {

class ContrastTest {
 public:
  /// The data and the scheme must outlive it.
  ContrastTest(const TestData& data, const Scheme& scheme, Index contrast,
               const std::vector<Cluster>& clusters, Workers& workers);

  /// The analysis of the data.
  [[nodiscard]] Observation observe(Workers& workers) const;
  /// The scores of a task's permutations, statistic by statistic.
  [[nodiscard]] std::vector<double> best_scores(std::size_t task, Workers& workers) const;

 private:
  /// Batch 0 is the pilot.
  [[nodiscard]] Dense permuted_outcomes(std::size_t batch, std::size_t count) const;
  /// Calls `visit(place of a statistic, relabellings)`. Only one model's t maps are held at a time,
  /// and only if a statistic that is `wanted` reads them.
  void for_each_statistic(const Dense& outcomes, bool (*wanted)(const StatisticEntry&),
                          const auto& visit) const;

  const TestData& data_;
  const Scheme& scheme_;
  Index contrast_;
  Vector residual_;
  MapMaker maps_;
  std::vector<Statistic> statistics_;
  std::vector<std::unique_ptr<Scorer>> scorers_;
};

}  // namespace spinnerfit
