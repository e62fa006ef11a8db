#include "analysis/evaluate/curves.hpp"

#include <gtest/gtest.h>

namespace spinnerfit {
namespace {

Cohort cohort_of_outcomes(std::vector<double> outcome) {
  Cohort cohort;
  cohort.edges = Matrix(outcome.size(), 0);
  cohort.outcome = std::move(outcome);
  return cohort;
}

TEST(Curves, TheAreaUnderTheRocCurveCountsPairsAndHalvesTies) {
  const std::vector scores{0.1, 0.4, 0.4, 0.8, 0.3};
  const auto corners = roc_curve(cohort_of_outcomes({0, 0, 1, 1, 1}), 1, scores);
  double area = 0.0;
  for (std::size_t k = 1; k < corners.size(); ++k)
    area += (corners[k][0] - corners[k - 1][0]) * (corners[k][1] + corners[k - 1][1]) / 2;
  EXPECT_NEAR(area, 4.5 / 6, 1e-12);
}

TEST(Curves, TheConfusionMatrixHasTheObservedClassesInRows) {
  const std::vector probabilities{0.6, 0.1, 0.2, 0.5, 0.3, 0.2, 0.1, 0.1, 0.1, 0.7, 0.7, 0.4};
  EXPECT_EQ(confusion_matrix(cohort_of_outcomes({0, 1, 2, 2}), probabilities),
            Matrix(3, 3, {1, 0, 0, 0, 0, 1, 1, 0, 1}));
}

TEST(Curves, CalibrationBinsKeepTheMeansOfBothSides) {
  std::vector<double> outcome;
  std::vector<double> probabilities;
  for (int i = 0; i < 100; ++i) {
    outcome.push_back(i >= 70 ? 1.0 : 0.0);
    probabilities.push_back(i / 100.0);
  }
  double predicted = 0.0;
  double observed = 0.0;
  const auto bins = calibration_bins(cohort_of_outcomes(outcome), probabilities);
  for (const CalibrationBin& bin : bins) {
    predicted += bin.predicted * static_cast<double>(bin.subjects);
    observed += bin.observed * static_cast<double>(bin.subjects);
  }
  EXPECT_NEAR(predicted, 49.5, 1e-9);
  EXPECT_NEAR(observed, 30.0, 1e-9);
  EXPECT_EQ(bins.front().observed, 0.0);
  EXPECT_EQ(bins.back().observed, 1.0);
}

TEST(Curves, EqualRisksHaveOneKaplanMeierCurve) {
  Cohort cohort = cohort_of_outcomes({1, 2, 2, 3, 4});
  cohort.events = {1, 1, 0, 0, 1};
  const auto curves = survival_by_risk(cohort, std::vector(5, 1.0));
  ASSERT_EQ(curves.size(), 1U);
  const std::vector expected{0.8, 0.6, 0.6, 0.0};
  ASSERT_EQ(curves[0].steps.size(), expected.size());
  for (std::size_t k = 0; k < expected.size(); ++k)
    EXPECT_NEAR(curves[0].steps[k].survival, expected[k], 1e-12);
}

}  // namespace
}  // namespace spinnerfit
