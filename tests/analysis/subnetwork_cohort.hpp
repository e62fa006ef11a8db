// Cohorts and options that the tests of subnetworks share.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdint>
#include <functional>
#include <set>
#include <vector>

#include "linalg/random.hpp"
#include "spinnerfit/subnetworks.hpp"

namespace spinnerfit::subnetwork_tests {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::ThrowsMessage;
using Edges = std::vector<std::size_t>;

/// Independent edges, and an outcome that is 1 for the first `cases` subjects.
inline Cohort noise_cohort(const Layout& layout, std::size_t subjects, std::size_t cases,
                           std::uint64_t seed = 1) {
  Random random(seed);
  Cohort cohort;
  cohort.layout = layout;
  cohort.edges = Matrix(subjects, layout.edges());
  for (double& value : cohort.edges.values()) value = random.normal();
  for (std::size_t i = 0; i < subjects; ++i) cohort.outcome.push_back(i < cases ? 1.0 : 0.0);
  return cohort;
}

inline Edges edges_between(const Layout& layout, const Edges& rows, const Edges& cols) {
  std::set<std::size_t> edges;
  for (const std::size_t row : rows) {
    for (const std::size_t col : cols) {
      if (row != col || !layout.is_symmetric()) edges.insert(layout.index(row, col));
    }
  }
  return {edges.begin(), edges.end()};
}

inline void plant(Cohort& cohort, const Edges& edges, double effect) {
  for (std::size_t i = 0; i < cohort.size(); ++i) {
    for (const std::size_t edge : edges) cohort.edges(i, edge) += effect * cohort.outcome[i];
  }
}

inline TestOptions published(Statistic statistic, int permutations = 99) {
  TestOptions options;
  options.fit.family = Family::binomial;
  options.fit.threads = 1;
  options.statistics = {statistic};
  options.factors = 0;
  options.permutations = permutations;
  return options;
}

inline TestOptions by_default(Statistic statistic, int permutations = 99) {
  TestOptions options = published(statistic, permutations);
  options.factors.reset();
  return options;
}

/// The share of 400 null cohorts that are rejected at 10%. Its standard error is 0.015.
inline double share_rejected(const std::function<Cohort(std::uint64_t)>& draw,
                             TestOptions options) {
  double rejected = 0.0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    options.fit.seed = seed;
    rejected += test_subnetworks(draw(seed), options).statistics[0].p_value <= 0.1 ? 1.0 : 0.0;
  }
  return rejected / 400.0;
}

}  // namespace spinnerfit::subnetwork_tests
