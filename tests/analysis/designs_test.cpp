// Designs in which subjects are not exchangeable, and signs that factors would turn.
#include <cmath>
#include <cstdint>
#include <numeric>

#include "analysis/test/edges/adjustment.hpp"
#include "subnetwork_cohort.hpp"

namespace spinnerfit::subnetwork_tests {
namespace {

TestOptions for_numbers(Statistic statistic) {
  TestOptions options = by_default(statistic, 49);
  options.fit.family = Family::gaussian;
  return options;
}

TEST(Adjustment, AColumnWithGapsIsRegressedAmongThoseWhoHaveAValue) {
  Random random(3);
  Nuisance nuisance{{}, Dense(24, 2)};
  Vector roots(24);
  Dense values(24, 2);
  for (int i = 0; i < 24; ++i) {
    nuisance.blocks.push_back(i / 3);
    nuisance.columns.row(i) << random.normal(), random.normal();
    values.row(i).setConstant(random.normal());
    roots[i] = std::exp(0.5 * random.normal());
  }
  // A whole block is missing, and parts of two others.
  const std::vector<Index> gaps{0, 1, 2, 7, 12, 13};
  values(gaps, 1).setConstant(std::nan(""));
  Dense found = values;
  Adjustment(nuisance, roots).remove_from(found);

  // Gram and Schmidt on explicit indicators, with no weight for those who lack a value.
  for (Index column = 0; column < 2; ++column) {
    Dense all = Dense::Zero(24, 11);
    for (int i = 0; i < 24; ++i) {
      if (std::isnan(values(i, column))) continue;
      all(i, i / 3) = roots[i];
      all.row(i).segment(8, 2) = roots[i] * nuisance.columns.row(i);
      all(i, 10) = values(i, column);
    }
    for (Index j = 1; j < 11; ++j) {
      for (Index k = 0; k < j; ++k)
        all.col(j) -= all.col(k).normalized().dot(all.col(j)) * all.col(k).normalized();
    }
    EXPECT_LT((found.col(column) - all.col(10)).norm(), 1e-10);
  }
}

TEST(Level, HoldsWhereOlderPatientsLackEdges) {
  const auto draw = [](std::uint64_t seed) {
    Cohort cohort = noise_cohort(Layout::symmetric(5), 60, 30, seed);
    Random random(seed, 1);
    cohort.covariates = Matrix(60, 1);
    for (std::size_t i = 0; i < 60; ++i) {
      const double age = cohort.covariates(i, 0) = random.normal();
      for (double& value : cohort.edges.row(i)) value += 2.0 * age;
      if (i < 30 && age > 0.0) cohort.edges(i, 0) = cohort.edges(i, 1) = std::nan("");
    }
    return cohort;
  };
  EXPECT_NEAR(share_rejected(draw, by_default(Statistic::max_t, 49)), 0.1, 0.05);
}

/// Each person's edges drift in a direction of their own.
Cohort drifting_visits(std::uint64_t seed, int people, int visits) {
  Cohort cohort =
      noise_cohort(Layout::symmetric(5), static_cast<std::size_t>(people) * visits, 0, seed);
  Random random(seed, 1);
  for (int person = 0; person < people; ++person) {
    for (std::size_t edge = 0; edge < 10; ++edge) {
      const double own = random.normal();
      const double drift = 4.0 * random.normal() / visits;
      for (int visit = 0; visit < visits; ++visit) {
        cohort.edges(person * visits + visit, edge) += own + drift * visit;
        cohort.outcome[person * visits + visit] = visit;
      }
    }
    cohort.blocks.insert(cohort.blocks.end(), visits, person);
  }
  return cohort;
}

TEST(Level, HoldsForVisitsWhateverEachPersonsDrift) {
  const auto as_blocks = [](std::uint64_t seed) { return drifting_visits(seed, 15, 4); };
  const auto as_groups = [&](std::uint64_t seed) {
    Cohort cohort = as_blocks(seed);
    std::swap(cohort.groups, cohort.blocks);
    return cohort;
  };
  const auto few_people = [](std::uint64_t seed) { return drifting_visits(seed, 8, 10); };
  EXPECT_NEAR(share_rejected(as_blocks, for_numbers(Statistic::max_t)), 0.1, 0.05);
  EXPECT_NEAR(share_rejected(as_groups, for_numbers(Statistic::global)), 0.1, 0.05);
  EXPECT_NEAR(share_rejected(few_people, for_numbers(Statistic::max_t)), 0.1, 0.05);
}

TEST(Scheme, SitesWithOneSlopeArePermutedWithin) {
  Cohort cohort = noise_cohort(Layout::symmetric(5), 120, 0);
  for (int i = 0; i < 120; ++i) {
    cohort.blocks.push_back(i / 15);
    cohort.outcome[i] = i % 2;
  }
  plant(cohort, {0, 1, 2}, 1.0);
  EXPECT_THAT(test_subnetworks(cohort, by_default(Statistic::max_t)).scheme,
              HasSubstr("permuted 99 times, within blocks"));
}

/// Ten groups of different sizes, with one outcome each. Those of the large groups spread more.
Cohort uneven_groups(std::uint64_t seed) {
  Cohort cohort = noise_cohort(Layout::symmetric(12), 81, 0, seed);
  Random random(seed, 1);
  for (const int size : {1, 2, 3, 4, 5, 6, 7, 8, 20, 25}) {
    const std::size_t first = cohort.groups.size();
    cohort.groups.insert(cohort.groups.end(), size, size);
    std::fill_n(&cohort.outcome[first], size, random.normal() * (size > 8 ? 3.0 : 1.0));
    const double factor = random.normal();
    for (std::size_t edge = 0; edge < 66; ++edge) {
      const double shared = factor + random.normal();
      for (int k = 0; k < size; ++k) cohort.edges(first + k, edge) += shared;
    }
  }
  return cohort;
}

TEST(Level, HoldsForGroupsThatAllDifferInSize) {
  EXPECT_NEAR(share_rejected(uneven_groups, for_numbers(Statistic::global)), 0.1, 0.05);
}

TEST(Factors, DrawNoWarningMerelyBecauseGroupsAreUneven) {
  int warned = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    TestOptions options = for_numbers(Statistic::max_t);
    options.factors = 1;
    const SubnetworkTest test = test_subnetworks(uneven_groups(seed), options);
    warned += ::testing::Matches(Contains(HasSubstr("factors")))(test.warnings) ? 1 : 0;
  }
  EXPECT_LE(warned, 1);
}

TEST(Signs, AWideEffectLeavesNoMirrorImage) {
  const Layout layout = Layout::symmetric(20);
  Edges regions(12);
  std::iota(regions.begin(), regions.end(), 0);
  TestOptions options = by_default(Statistic::scan, 49);
  options.statistics = {Statistic::scan, Statistic::nbs, Statistic::tfnbs, Statistic::max_t};
  const auto count_negative = [&](std::size_t statistic) {
    int cohorts = 0;
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
      Cohort cohort = noise_cohort(layout, 120, 60, seed);
      Random random(seed, 1);
      for (std::size_t i = 0; i < 120; ++i) {
        const double factor = random.normal();
        for (double& value : cohort.edges.row(i)) value += factor;
      }
      plant(cohort, edges_between(layout, regions, regions), 1.5);
      const SubnetworkTest test = test_subnetworks(cohort, options);
      cohorts += std::ranges::any_of(
          test.statistics[statistic].subnetworks,
          [](const Subnetwork& found) { return found.sign < 0 && found.p_value <= 0.05; });
    }
    return cohorts;
  };
  for (std::size_t statistic = 0; statistic < 4; ++statistic)
    EXPECT_LE(count_negative(statistic), 1);
  // Beyond a factor the mirror image is there, but the scan still does not name it.
  options.factors = 1;
  EXPECT_GE(count_negative(1), 8);
  EXPECT_LE(count_negative(0), 1);
}

}  // namespace
}  // namespace spinnerfit::subnetwork_tests
