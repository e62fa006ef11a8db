#include "spinnerfit/simulate.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace spinnerfit {
namespace {

Simulation simulate_sized(std::size_t subjects, std::size_t regions) {
  SimulationOptions options;
  options.n_subjects = subjects;
  options.n_regions = regions;
  return simulate(options);
}

TEST(Simulate, HasThePapersBlocksByDefault) {
  SimulationOptions options;
  options.signal = 4.0;
  const Simulation simulation = simulate(options);
  EXPECT_EQ(simulation.cohort.size(), 150U);
  ASSERT_EQ(simulation.truth.rows(), 60U);
  const std::vector<double> values{1.0, -4.0, 4.0};
  for (std::size_t a = 0; a < 60; ++a) {
    for (std::size_t b = 0; b < 60; ++b) {
      ASSERT_EQ(simulation.truth(a, b), a < 24 && a / 8 == b / 8 ? values[a / 8] : 0.0);
    }
  }
}

TEST(Simulate, TheSeedFixesTheCohortAndItsShuffle) {
  SimulationOptions options;
  options.n_subjects = 5;
  options.shuffle_regions = true;
  const Simulation first = simulate(options);
  EXPECT_EQ(simulate(options).cohort.outcome, first.cohort.outcome);
  options.seed = 2;
  const Simulation second = simulate(options);
  EXPECT_NE(second.cohort.edges, first.cohort.edges);
  EXPECT_NE(second.blocks, first.blocks);
  EXPECT_TRUE(std::is_permutation(first.blocks.begin(), first.blocks.end(), second.blocks.begin()));
}

TEST(Simulate, ScenarioThreeHasThePapersBlocksAndPassesOverIncompleteSubjects) {
  Cohort real = simulate_sized(6, 150).cohort;
  real.edges(0, real.layout.index(3, 147)) = std::numeric_limits<double>::quiet_NaN();
  real.edges(1, real.layout.index(3, 148)) = std::numeric_limits<double>::quiet_NaN();
  for (std::size_t i = 0; i < real.size(); ++i) real.edges(i, 0) = 0.1;

  SimulationOptions options;
  const Simulation simulation = simulate(real, options);
  ASSERT_EQ(simulation.cohort.size(), 5U);
  EXPECT_EQ(simulation.cohort.edges(2, 0), 0.0);
  std::vector<int> expected(148);
  std::fill_n(expected.begin() + 56, 6, 1);
  std::fill_n(expected.begin() + 68, 5, 2);
  std::fill_n(expected.begin() + 122, 8, 3);
  EXPECT_EQ(simulation.blocks, expected);

  options.n_subjects = 6;
  EXPECT_THROW(simulate(real, options), InputError);
}

TEST(Simulate, RefusesSizesThatCannotHoldTheBlocks) {
  EXPECT_THROW(simulate_sized(10, 23), InputError);
  EXPECT_THROW(simulate_sized(1, 24), InputError);
}

TEST(RelativeError, IgnoresTheDiagonal) {
  const Matrix truth(2, 2, {5.0, 2.0, 2.0, 5.0});
  EXPECT_DOUBLE_EQ(relative_error(Matrix(2, 2, {-9.0, 1.0, 1.0, 0.0}), truth), 0.25);
  EXPECT_DOUBLE_EQ(relative_error(Matrix(2, 2), truth), 1.0);
}

}  // namespace
}  // namespace spinnerfit
