// What holds for every statistic: factors, level, reproducibility and refusals.
#include <cstdint>
#include <functional>
#include <limits>

#include "subnetwork_cohort.hpp"

namespace spinnerfit::subnetwork_tests {
namespace {

TEST(Factors, AreRemovedForTheScanAloneUnlessTheyAreAskedFor) {
  Cohort cohort = noise_cohort(Layout::symmetric(20), 100, 50);
  Random random(7);
  for (std::size_t i = 0; i < 100; ++i) {
    const double factor = random.normal() + 2.0 * cohort.outcome[i];
    for (double& value : cohort.edges.row(i)) value += factor;
  }
  TestOptions options = by_default(Statistic::global);
  options.statistics = {Statistic::global, Statistic::max_t, Statistic::scan};
  const SubnetworkTest usual = test_subnetworks(cohort, options);
  EXPECT_EQ(usual.global_p_value, 0.01);
  EXPECT_EQ(usual.statistics[1].factors, 0);
  EXPECT_GE(usual.statistics[2].factors, 1);
  EXPECT_EQ(usual.t, test_subnetworks(cohort, published(Statistic::max_t)).t);
  EXPECT_EQ(usual.t, usual.plain_t);
  EXPECT_THAT(usual.warnings, Contains(HasSubstr("factors that were removed")));

  options.factors = 1;
  const SubnetworkTest asked = test_subnetworks(cohort, options);
  // With the factor, a typical t would be 7.
  EXPECT_LT(asked.statistics[1].score, 4.5);
  EXPECT_EQ(asked.t, asked.t_beyond_factors);
  EXPECT_EQ(asked.plain_t, usual.t);
}

TEST(Level, HoldsForFamiliesOnlyIfTheyAreGiven) {
  const auto families = [](std::uint64_t seed) {
    Cohort cohort = noise_cohort(Layout::symmetric(5), 36, 18, seed);
    for (int i = 0; i < 36; ++i) {
      cohort.groups.push_back(i / 3);
      for (std::size_t edge = 0; edge < 10 && i % 3 > 0; ++edge) {
        cohort.edges(i, edge) += cohort.edges(i - i % 3, edge);
      }
    }
    return cohort;
  };
  const auto strangers = [&](std::uint64_t seed) {
    Cohort cohort = families(seed);
    cohort.groups.clear();
    return cohort;
  };
  EXPECT_NEAR(share_rejected(families, published(Statistic::max_t, 49)), 0.1, 0.05);
  EXPECT_GT(share_rejected(strangers, published(Statistic::max_t, 49)), 0.3);
}

TEST(Level, HoldsForUnequalVariancesUnlessTheyAreDeclaredEqual) {
  const auto unequal = [](std::uint64_t seed) {
    Cohort cohort = noise_cohort(Layout::symmetric(8), 60, 15, seed);
    for (std::size_t i = 0; i < 15; ++i) {
      for (double& value : cohort.edges.row(i)) value *= 2.0;
    }
    return cohort;
  };
  EXPECT_NEAR(share_rejected(unequal, by_default(Statistic::max_t, 49)), 0.1, 0.05);
  TestOptions pooled = published(Statistic::max_t, 49);
  EXPECT_NEAR(share_rejected(unequal, pooled), 0.1, 0.05);
  pooled.variances = Variances::equal;
  EXPECT_GT(share_rejected(unequal, pooled), 0.3);
  EXPECT_THAT(test_subnetworks(unequal(1), pooled).warnings, Contains(HasSubstr("too small")));
  EXPECT_THAT(test_subnetworks(noise_cohort(Layout::symmetric(8), 60, 15), pooled).warnings,
              Not(Contains(HasSubstr("unequal"))));
}

TEST(Subnetworks, ThreadsAndFurtherPermutationsChangeNoScore) {
  const Cohort cohort = noise_cohort(Layout::symmetric(12), 30, 15);
  TestOptions options = by_default(Statistic::scan, 70);
  const StatisticTest few = test_subnetworks(cohort, options).statistics[0];
  options.permutations = 160;
  options.fit.threads = 3;
  StatisticTest many = test_subnetworks(cohort, options).statistics[0];
  many.permuted.resize(70);
  EXPECT_EQ(few.permuted, many.permuted);
  EXPECT_EQ(few.score, many.score);
}

TEST(Subnetworks, TinyMatricesWithConstantAndMissingEdgesAreTested) {
  for (const Layout& layout : {Layout::symmetric(2), Layout::symmetric(3), Layout::general(1, 5),
                               Layout::general(4, 1), Layout::general(3, 3)}) {
    Cohort cohort = noise_cohort(layout, 20, 10);
    plant(cohort, {0}, 4.0);
    for (std::size_t i = 0; i < 20 && layout.edges() > 1; ++i) cohort.edges(i, 1) = 0.3;
    if (layout.edges() > 2) cohort.edges(3, 2) = std::numeric_limits<double>::quiet_NaN();
    TestOptions options = by_default(Statistic::scan);
    options.statistics = {Statistic::scan, Statistic::tfnbs, Statistic::max_t, Statistic::fdr};
    for (const StatisticTest& test : test_subnetworks(cohort, options).statistics) {
      EXPECT_LE(test.p_value, 0.02) << name_of(test.statistic);
      EXPECT_THAT(test.subnetworks.at(0).edges, Contains(0));
      EXPECT_THAT(test.subnetworks.at(0).edges, Not(Contains(1)));
    }
  }
}

TEST(Subnetworks, DesignsThatCannotBeTestedAreRefused) {
  const auto refuses = [](const std::function<void(Cohort&)>& change, const char* words) {
    Cohort cohort = noise_cohort(Layout::symmetric(4), 12, 6);
    change(cohort);
    EXPECT_THAT([&] { test_subnetworks(cohort, published(Statistic::nbs)); },
                ThrowsMessage<InputError>(HasSubstr(words)));
  };
  refuses([](Cohort& c) { c.blocks.assign(c.outcome.begin(), c.outcome.end()); }, "within blocks");
  refuses([](Cohort& c) { c.blocks = {1, 2}; }, "2 block labels");
  refuses([](Cohort& c) { c.outcome[0] = 2.0; }, "subject 1");
  refuses([](Cohort& c) { c.edges = Matrix(12, 6, 0.5); }, "no edge varies");
  refuses([](Cohort& c) { c.case_weights = {2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}; }, "case weights");
}

}  // namespace
}  // namespace spinnerfit::subnetwork_tests
