#include <gtest/gtest.h>

#include <algorithm>
#include <stdexcept>

#include "core/cohorts.hpp"
#include "linalg/parallel.hpp"

namespace spinnerfit {
namespace {

TEST(Workers, RunEachTaskOfNestedLoopsOnce) {
  Workers workers(3);
  std::vector<std::atomic<int>> runs(35);
  workers.for_each(5, [&](std::size_t outer) {
    workers.for_each(7, [&](std::size_t inner) { ++runs[7 * outer + inner]; });
  });
  for (const std::atomic<int>& count : runs) EXPECT_EQ(count, 1);
}

TEST(Workers, RethrowTheFirstTasksError) {
  Workers workers(3);
  try {
    workers.for_each(20, [](std::size_t task) {
      if (task >= 4) throw std::runtime_error(std::to_string(task));
    });
    FAIL();
  } catch (const std::runtime_error& error) {
    EXPECT_STREQ(error.what(), "4");
  }
}

TEST(Progress, RisesOnTheCallingThreadAndCanCancel) {
  const Cohort cohort = random_cohort(Layout::symmetric(10), 40, 1);
  Options options = small_grid(Method::adaptive);
  options.threads = 2;
  std::vector<double> shares;
  options.progress = [&, caller = std::this_thread::get_id()](std::string_view, double done) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    shares.push_back(done);
    return true;
  };
  fit(cohort, options);
  ASSERT_GE(shares.size(), 2U);
  EXPECT_TRUE(std::is_sorted(shares.begin(), shares.end()));
  EXPECT_LE(shares.back(), 1.0);

  options.progress = [](std::string_view stage, double) { return stage != "fitting"; };
  EXPECT_THROW(fit(cohort, options), Cancelled);
}

}  // namespace
}  // namespace spinnerfit
