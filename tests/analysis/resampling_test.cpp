// Permutations and resamples, seen before any fit.
#include "analysis/stability/resampling.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <set>

#include "analysis/evaluate/permutation.hpp"
#include "model/training/folds.hpp"
#include "small_cohort.hpp"

namespace spinnerfit {
namespace {

/// Case weights travel with outcomes, so weights of 1 + i / 1e9 tell where each outcome came from.
void tag_subjects(Cohort& cohort) {
  for (std::size_t i = 0; i < cohort.size(); ++i) {
    cohort.case_weights.push_back(1.0 + 1e-9 * static_cast<double>(i));
  }
}

Index giver(const Sample& permuted, Index subject) {
  return std::lround((permuted.weights[subject] - 1.0) * 1e9);
}

/// Ten groups each of one and of two, six of three, and one of twelve.
Cohort grouped_cohort(Family family) {
  Cohort cohort = small_cohort(family, 0.0, 60);
  for (int i = 0; i < 60; ++i) {
    cohort.groups.push_back(i < 10 ? i : i < 30 ? 100 + i / 2 : i < 48 ? 200 + i / 3 : 300);
  }
  return cohort;
}

TEST(Permutations, GaussianOutcomesKeepTheirFitAndTradeResiduals) {
  Cohort cohort = small_cohort(Family::gaussian, 1.0);
  tag_subjects(cohort);
  const Sample sample(cohort);
  const Vector x = sample.covariates.col(0).array() - sample.covariates.mean();
  const Vector fitted = sample.outcome.mean() + x.array() * x.dot(sample.outcome) / x.squaredNorm();
  const Sample permuted = Permutations(sample, {}).draw(Random(1));
  std::set<Index> givers;
  for (Index i = 0; i < sample.size(); ++i) {
    const Index from = giver(permuted, i);
    givers.insert(from);
    EXPECT_NEAR(permuted.outcome[i] - fitted[i], sample.outcome[from] - fitted[from], 1e-6);
  }
  EXPECT_EQ(givers.size(), cohort.size());
  EXPECT_NE(permuted.outcome, sample.outcome);
}

TEST(Permutations, GroupsTradeWholeWithGroupsOfTheirSize) {
  for (const Family family : {Family::gaussian, Family::binomial, Family::poisson}) {
    Cohort cohort = grouped_cohort(family);
    tag_subjects(cohort);
    const std::vector<int>& groups = cohort.groups;
    const Permutations permutations(Sample(cohort), quick_options(family));
    int traded = 0;
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
      const Sample permuted = permutations.draw(Random(seed));
      std::map<int, int> sources;
      for (Index i = 0; i < permuted.size(); ++i) {
        const int source = groups[giver(permuted, i)];
        EXPECT_EQ(sources.emplace(groups[i], source).first->second, source);
        EXPECT_EQ(std::ranges::count(groups, source), std::ranges::count(groups, groups[i]));
        traded += source == groups[i] ? 0 : 1;
      }
    }
    EXPECT_GT(traded, 0);
    if (family == Family::gaussian) {
      EXPECT_DOUBLE_EQ(permutations.confined_share(), 12.0 / 60.0);
    }
  }
}

TEST(Permutations, ClassesMoveOnlyWithinTheLevelsOfAStrongCovariate) {
  Cohort cohort = small_cohort(Family::binomial, 0.0, 40);
  for (std::size_t i = 0; i < 40; ++i) {
    cohort.covariates(i, 0) = i < 20 ? 0.0 : 1.0;
    cohort.outcome[i] = (i % 5 == 0) == (i < 20) ? 1.0 : 0.0;
  }
  const Permutations permutations(Sample(cohort), quick_options(Family::binomial));
  Vector cases = Vector::Zero(40);
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    const Vector outcome = permutations.draw(Random(seed)).outcome;
    ASSERT_EQ(outcome.head(20).sum(), 4.0);
    cases += outcome / 2000.0;
  }
  // Five standard errors.
  for (Index i = 0; i < 40; ++i) EXPECT_NEAR(cases[i], i < 20 ? 0.2 : 0.8, 0.045);
}

TEST(Permutations, SubjectsWithoutWeightTakeNoPart) {
  Cohort cohort = small_cohort(Family::gaussian, 0.0);
  cohort.case_weights.assign(cohort.size(), 1.0);
  cohort.case_weights[7] = 0.0;
  cohort.outcome[7] = 1e6;
  const Sample permuted = Permutations(Sample(cohort), {}).draw(Random(1));
  EXPECT_EQ(permuted.weights[7], 0.0);
  EXPECT_LT(permuted.with_positive_weight().outcome.maxCoeff(), 100.0);
}

TEST(Resampling, DrawsWholeGroups) {
  const Cohort cohort = grouped_cohort(Family::gaussian);
  for (const bool bootstrap : {false, true}) {
    StabilityOptions options;
    options.bootstrap = bootstrap;
    Random random(1);
    const Sample drawn = Resampling(Sample(cohort), options).draw(random);
    std::map<int, std::ptrdiff_t> copies;
    for (Index i = 0; i < std::ssize(cohort.groups); ++i) {
      const std::ptrdiff_t own = std::ranges::count(drawn.rows, i);
      EXPECT_EQ(copies.emplace(cohort.groups[i], own).first->second, own);
    }
    std::ptrdiff_t total = 0;
    std::ptrdiff_t most = 0;
    for (const auto& entry : copies) {
      total += entry.second;
      most = std::max(most, entry.second);
    }
    EXPECT_EQ(total, bootstrap ? 27 : 22);
    EXPECT_EQ(most > 1, bootstrap);
  }
}

TEST(Resampling, CopiesOfASubjectShareAFoldAndClassesKeepTheirSizes) {
  const Cohort cohort = small_cohort(Family::binomial, 0.0);
  StabilityOptions options;
  options.fit.family = Family::binomial;
  options.bootstrap = true;
  Random random(1);
  const Sample drawn = Resampling(Sample(cohort), options).draw(random);
  EXPECT_EQ(drawn.outcome.sum(), Sample(cohort).outcome.sum());
  const Folds folds = make_folds(drawn, Family::binomial, 5, 1);
  std::map<Index, int> fold_of;
  for (Index i = 0; i < drawn.size(); ++i) {
    EXPECT_EQ(fold_of.emplace(drawn.rows[i], folds.labels[i]).first->second, folds.labels[i]);
  }
  EXPECT_LT(fold_of.size(), cohort.size());
}

}  // namespace
}  // namespace spinnerfit
