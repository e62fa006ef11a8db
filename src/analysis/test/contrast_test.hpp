// The test of one contrast: the outcome, or one class against the rest.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "analysis/test/null/scheme.hpp"
#include "analysis/test/statistics/statistic.hpp"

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
  /// One statistic, with the view that it has of the data.
  struct Part {
    Statistic statistic;
    const EdgeModel& model;
    /// The outcome, as it moves in the null distribution.
    Vector residual;
    MapMaker maps;
    std::unique_ptr<Scorer> scorer{};
  };

  [[nodiscard]] Part part_for(Statistic statistic) const;
  [[nodiscard]] bool reads_robust_t(const EdgeModel& model) const;
  [[nodiscard]] Vector observed_t(const Part& part) const;
  /// Calls `visit(place of a part, relabellings)` for a batch, of which 0 is the pilot. Only one
  /// set of t maps is held at a time, and only if a statistic reads it.
  void for_each_part(std::size_t batch, const auto& visit) const;

  const TestData& data_;
  const Scheme& scheme_;
  Index contrast_;
  std::vector<Part> parts_;
};

}  // namespace spinnerfit
