#include "analysis/simulate/interval.hpp"

#include <gtest/gtest.h>

#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>
#include <vector>

namespace spinnerfit {
namespace {

TEST(MeanInterval, AgreesWithBoostsStudentQuantile) {
  for (const int count : {2, 3, 4, 5, 30, 101}) {
    std::vector<double> values(count);
    std::iota(values.begin(), values.end(), 1.0);
    const double mean = (count + 1.0) / 2.0;
    const double margin =
        quantile(boost::math::students_t(count - 1.0), 0.975) * std::sqrt((count + 1.0) / 12.0);
    const Interval interval = mean_interval(values);
    EXPECT_DOUBLE_EQ(interval.mean, mean);
    EXPECT_NEAR(interval.lower, mean - margin, 1e-10);
    EXPECT_NEAR(interval.upper, mean + margin, 1e-10);
  }
}

TEST(MeanInterval, OneValueHasNone) {
  const Interval interval = mean_interval(std::vector{3.0});
  EXPECT_EQ(interval.mean, 3.0);
  EXPECT_TRUE(std::isnan(interval.lower));
}

}  // namespace
}  // namespace spinnerfit
