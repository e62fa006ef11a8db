// What permutations keep of the covariates' fit.
#include "analysis/evaluate/null_outcomes.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "model/training/baseline.hpp"
#include "small_cohort.hpp"

namespace spinnerfit {
namespace {

Cohort with_twenty_covariates(Family family, std::size_t subjects) {
  Cohort cohort = small_cohort(family, 0.0, subjects);
  Random random(3);
  cohort.covariates = Matrix(subjects, 20);
  cohort.covariate_names.clear();
  for (std::size_t i = 0; i < subjects; ++i) {
    for (double& value : cohort.covariates.row(i)) value = random.normal();
  }
  return cohort;
}

/// The sums of the weighted outcome times each covariate, which determine the covariates' fit.
Vector covariate_sums(const Sample& sample) {
  return sample.covariates.transpose() * sample.weights.cwiseProduct(sample.outcome);
}

TEST(NullOutcomes, GaussianPermutationsKeepTheFitAndItsError) {
  Cohort cohort = with_twenty_covariates(Family::gaussian, 60);
  for (int i = 0; i < 60; ++i) {
    cohort.case_weights.push_back(i % 4);
    cohort.offset.push_back(0.1 * i);
  }
  const Sample sample(cohort);
  const Vector fitted = baseline_predictor(sample, sample, {});
  const Sample permuted = NullOutcomes(sample, {}).draw(Random(1));
  EXPECT_TRUE(baseline_predictor(permuted, permuted, {}).isApprox(fitted, 1e-10));
  const Vector before = sample.outcome - fitted;
  const Vector after = permuted.outcome - fitted;
  EXPECT_NEAR(permuted.weights.dot(after.cwiseAbs2()), sample.weights.dot(before.cwiseAbs2()),
              1e-9);
  EXPECT_LT(std::abs(after.normalized().dot(before.normalized())), 0.6);
}

TEST(NullOutcomes, ClassesAndCountsTradePlacesUntilTheFitIsNearlyKept) {
  for (const Family family : {Family::binomial, Family::poisson}) {
    const Cohort cohort = with_twenty_covariates(family, 120);
    const Sample sample(cohort);
    const NullOutcomes null(sample, quick_options(family));
    double plain_drift = 0.0;
    double drift = 0.0;
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
      const Sample permuted = null.draw(Random(seed));
      EXPECT_TRUE(std::ranges::is_permutation(to_std(permuted.outcome), cohort.outcome));
      EXPECT_GT((permuted.outcome.array() != sample.outcome.array()).count(), 15);
      drift += (covariate_sums(permuted) - covariate_sums(sample)).squaredNorm();
      plain_drift +=
          (covariate_sums(null.permutations().draw(Random(seed))) - covariate_sums(sample))
              .squaredNorm();
    }
    EXPECT_LT(drift, 0.2 * plain_drift) << name_of(family);
  }
}

TEST(NullOutcomes, AGroupsSharedOutcomeStillMovesAsOne) {
  Cohort cohort = with_twenty_covariates(Family::poisson, 120);
  for (std::size_t i = 0; i < 120; ++i) {
    cohort.groups.push_back(static_cast<int>(i / 2));
    cohort.outcome[i] = cohort.outcome[i - i % 2];
  }
  const Sample sample(cohort);
  const Vector outcome =
      NullOutcomes(sample, quick_options(Family::poisson)).draw(Random(1)).outcome;
  EXPECT_NE(outcome, sample.outcome);
  for (Index i = 0; i < 120; i += 2) EXPECT_EQ(outcome[i], outcome[i + 1]);
}

TEST(NullOutcomes, TheFirstVersionOfTheDrawsOnlyPermutes) {
  for (const Family family : {Family::gaussian, Family::binomial}) {
    const Cohort cohort = with_twenty_covariates(family, 60);
    Options options = quick_options(family);
    options.draws_version = 1;
    const NullOutcomes null(Sample(cohort), options);
    EXPECT_EQ(null.draw(Random(1)).outcome, null.permutations().draw(Random(1)).outcome);
  }
}

}  // namespace
}  // namespace spinnerfit
