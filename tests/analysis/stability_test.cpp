#include "spinnerfit/stability.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "analysis/stability/selection.hpp"
#include "small_cohort.hpp"

namespace spinnerfit {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(Selection, KeepsTheStrongestEdgesAndFavoursNoneOfATie) {
  const std::vector<double> edges{0.05, -1.0, 0.0, 0.3, 1e-9, -0.3, 0.6};
  EXPECT_THAT(select_edges(edges, 0.1, 100), ElementsAre(1, 3, 5, 6));
  EXPECT_THAT(select_edges(edges, 0.0, 100), ElementsAre(0, 1, 3, 4, 5, 6));
  EXPECT_THAT(select_edges(edges, 0.1, 3), ElementsAre(1, 6));
  EXPECT_THAT(select_edges({2.0, 1.0, -2.0}, 0.1, 1), ElementsAre(0, 2));
  EXPECT_THAT(select_edges({0.0, 0.0}, 0.0, 5), IsEmpty());
}

TEST(Stability, SummarisesAsWorkedOutByHand) {
  Cohort cohort;
  cohort.layout = Layout::symmetric(4);
  StabilityOptions options;
  options.resamples = 4;
  options.threshold = 0.2;
  const auto cluster = [](int sign, const std::vector<std::size_t>& members) {
    return Cluster{sign, members, std::vector<double>(members.size(), 0.5), 1.0};
  };
  // The packed edges 0, 1 and 5 join the regions 0-1, 0-2 and 2-3.
  std::vector<TaskResult> results{{0, {}, {0}, {7.0}, {cluster(1, {0, 1, 2})}},
                                  {1, {}, {0, 1}, {4.0, 0.9}, {cluster(1, {0, 1})}},
                                  {2, {}, {0, 1}, {2.0, 1.0}, {cluster(1, {2, 3})}},
                                  {3, {}, {0, 1, 5}, {3.0, -1.0, 1.0}, {cluster(-1, {0, 1, 2})}},
                                  {4, {}, {}, {}, {}}};
  const Stability found = summarize(cohort, options, results);
  EXPECT_EQ(found.frequency(1, 0), 0.75);
  EXPECT_EQ(found.frequency(2, 3), 0.25);
  EXPECT_EQ(found.sign_agreement(0, 2), 2.0 / 3.0);
  EXPECT_TRUE(std::isnan(found.sign_agreement(1, 2)));
  EXPECT_EQ(found.median(0, 1), 2.5);
  EXPECT_EQ(found.median(0, 2), 0.45);
  EXPECT_EQ(found.median(2, 3), 0.0);
  EXPECT_EQ(found.estimate(0, 1), 7.0);
  EXPECT_EQ(found.regions[2].frequency, 0.5);
  EXPECT_EQ(found.regions[2].mean_degree, 1.0);
  EXPECT_EQ(found.regions[3].cluster_frequency, 0.25);
  EXPECT_EQ(found.clusters.at(0).frequency, 0.25);
  EXPECT_DOUBLE_EQ(found.clusters[0].mean_overlap, (2.0 / 3.0 + 0.25) / 4.0);
  EXPECT_THAT(found.warnings, ElementsAre(HasSubstr("empty in 1 of 4")));

  results[2].clusters[0].members[0] = 4;
  EXPECT_THROW(summarize(cohort, options, results), InputError);
}

TEST(Stability, FindsPlantedEdgesEvenInDenseEstimates) {
  const Cohort cohort = small_cohort(Family::gaussian, 3.0, 120, 8);
  for (const Method method : {Method::spinner, Method::nuclear, Method::ridge}) {
    StabilityOptions options;
    options.fit = quick_options();
    options.fit.method = method;
    options.resamples = 10;
    options.bootstrap = method == Method::nuclear;
    const Stability found = stability(cohort, options);
    cohort.layout.for_each_edge([&](std::size_t index, std::size_t a, std::size_t b) {
      EXPECT_EQ(found.frequency(a, b) >= 0.9, index < 3) << name_of(method) << ' ' << index;
    });
    EXPECT_THAT(found.clusters.at(0).cluster.members, testing::UnorderedElementsAre(0, 1, 2));
    EXPECT_EQ(found.clusters[0].frequency, 1.0);
  }
}

TEST(Stability, AResultStaysSmallWhenEveryEdgeIsInTheEstimate) {
  StabilityOptions options;
  options.fit = quick_options();
  options.fit.method = Method::ridge;
  options.fit.lambda_ridge = 100.0;
  options.fraction = 0.5;
  const TaskResult result = run_task(small_cohort(Family::gaussian, 0.0, 20, 80), options, 1);
  EXPECT_EQ(result.fit.n_edges, 3160U);
  EXPECT_EQ(result.indices.size(), 400U);
  EXPECT_EQ(result.fit.penalties.ridge, 50.0);
}

TEST(Stability, ThreadsChangeNothingAndTheFirstTaskIsThePlainFit) {
  const Cohort cohort = small_cohort(Family::poisson, 0.7);
  StabilityOptions options;
  options.fit = quick_options(Family::poisson);
  options.fit.tolerance = options.tolerance;
  options.resamples = 4;
  const Stability one = stability(cohort, options);
  options.fit.threads = 3;
  const Stability three = stability(cohort, options);
  EXPECT_EQ(one.median, three.median);
  EXPECT_EQ(one.fits, three.fits);
  EXPECT_EQ(one.estimate(0, 1), fit(cohort, options.fit).standardized(0, 1));
  EXPECT_NE(one.estimate(0, 1), 0.0);
}

}  // namespace
}  // namespace spinnerfit
