#include <gtest/gtest.h>

#include "core/cohorts.hpp"
#include "model/tuning/adaptive.hpp"
#include "model/tuning/grid_search.hpp"
#include "model/tuning/neighbour_weights.hpp"
#include "spinnerfit/simulate.hpp"

namespace spinnerfit {
namespace {

/// Too few subjects for the plain fit, and enough for the reweighted one.
Simulation hard_cohort() {
  SimulationOptions options;
  options.n_regions = 36;
  options.n_subjects = 130;
  options.shuffle_regions = true;
  return simulate(options);
}

TEST(Adaptive, RecoversBlocksThatThePlainFitMisses) {
  const Simulation simulation = hard_cohort();
  Options options = small_grid();
  options.folds = 5;
  const Fit plain = fit(simulation.cohort, options);
  options.method = Method::adaptive;
  const Fit adaptive = fit(simulation.cohort, options);
  EXPECT_GT(relative_error(plain.model.coefficients, simulation.truth), 0.3);
  EXPECT_LT(relative_error(adaptive.model.coefficients, simulation.truth), 0.02);

  // The certificate is that of the plain problem with the weights that were written out.
  Options weighted = fixed_penalties(adaptive.penalties.nuclear, adaptive.penalties.l1);
  weighted.weights = adaptive.adaptive_weights;
  EXPECT_NEAR(fit(simulation.cohort, weighted).objective, adaptive.objective,
              1e-6 * adaptive.objective);
}

TEST(Adaptive, FallsBackToThePlainFitOnNoise) {
  Cohort cohort = random_cohort(Layout::symmetric(15), 60, 1);
  cohort.outcome = random_cohort(Layout::symmetric(15), 60, 2).outcome;
  const Fit adaptive = fit(cohort, small_grid(Method::adaptive));
  EXPECT_GT(adaptive.tuning->cells.size(), 25U);
  EXPECT_TRUE(adaptive.adaptive_weights.empty());
  EXPECT_TRUE(adaptive.standardized == fit(cohort, small_grid()).standardized);
}

TEST(Adaptive, KeepsGivenPenaltiesAndTunesTheRounds) {
  Options options = fixed_penalties(3.0, 1.0);
  options.method = Method::adaptive;
  const Fit result = fit(random_cohort(Layout::general(5, 7), 40, 1), options);
  std::vector<int> rounds;
  for (const Cell& cell : result.tuning->cells) {
    EXPECT_TRUE(cell.penalties == (Penalties{3.0, 1.0}));
    rounds.push_back(cell.rounds);
  }
  EXPECT_EQ(rounds, (std::vector{0, 3, 6, 12, 24, 36, 48}));
}

/// Each candidate's held-out predictions.
std::vector<std::vector<double>> held_out_predictions(const Cohort& cohort) {
  const Options options = small_grid(Method::adaptive);
  const Sample sample(cohort);
  Workers workers(1);
  const Job job{sample, options, workers, packed_weights(cohort.layout, {})};
  CrossValidation validation(sample, options, workers);
  search_grid(job, {1, 1, {{1.0, 1.0}}, {0.0}, {{0}}}, validation);
  choose_reweighting(job, {50.0, 20.0}, validation, 0);
  std::vector<std::vector<double>> predictions;
  for (std::size_t k = 0; k < validation.size(); ++k) predictions.push_back(validation.held_out(k));
  return predictions;
}

TEST(Adaptive, LearnsNoWeightsFromHeldOutSubjects) {
  Cohort cohort = random_cohort(Layout::symmetric(10), 40, 1);
  for (std::size_t i = 0; i < cohort.size(); ++i) cohort.folds.push_back(static_cast<int>(i % 4));
  const auto before = held_out_predictions(cohort);
  cohort.outcome[0] += 5.0;
  cohort.edges(0, 0) += 5.0;
  const auto after = held_out_predictions(cohort);
  ASSERT_GT(before.size(), 20U);
  for (std::size_t k = 0; k < before.size(); ++k) {
    for (std::size_t i = 1; i < cohort.size(); ++i)
      EXPECT_EQ(before[k][i] == after[k][i], i % 4 == 0);
  }
}

TEST(NeighbourWeights, FavourAClustersMissingEdgeOverALoneOne) {
  const Layout layout = Layout::symmetric(10);
  Dense estimate = Dense::Zero(10, 10);
  estimate.topLeftCorner(5, 5).setConstant(-1.0);
  estimate(0, 1) = estimate(1, 0) = 0.0;
  estimate(7, 8) = estimate(8, 7) = 1.0;
  Vector base = *packed_weights(layout, {});
  base[static_cast<Index>(layout.index(3, 9))] = 0.0;
  const Dense weights =
      to_full(layout, neighbour_weights(layout, to_packed(layout, estimate), base));
  EXPECT_LT(weights(0, 1), weights(7, 8) / 3);
  EXPECT_EQ(weights(3, 9), 0.0);
  EXPECT_TRUE(weights.diagonal().isZero(0.0));
  EXPECT_NEAR(weights.sum(), 88.0, 1e-9);
}

}  // namespace
}  // namespace spinnerfit
