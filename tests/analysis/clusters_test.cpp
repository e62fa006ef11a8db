#include "spinnerfit/clusters.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <numeric>
#include <set>

#include "analysis/clusters/spectrum.hpp"
#include "linalg/random.hpp"

namespace spinnerfit {
namespace {

using Members = std::set<std::size_t>;
using SignedSets = std::set<std::pair<int, Members>>;

Members run_of(std::size_t first, std::size_t count) {
  Members members;
  for (std::size_t k = 0; k < count; ++k) members.insert(first + k);
  return members;
}

/// Sets the entries between the two groups, and their mirror images.
void join(Matrix& matrix, const Members& from, const Members& to, double value) {
  for (const std::size_t a : from) {
    for (const std::size_t b : to) matrix(a, b) = matrix(b, a) = value;
  }
}

Matrix three_blocks(double s, std::size_t regions = 60) {
  Matrix matrix(regions, regions);
  join(matrix, run_of(0, 8), run_of(0, 8), 1.0);
  join(matrix, run_of(8, 8), run_of(8, 8), -s);
  join(matrix, run_of(16, 8), run_of(16, 8), s);
  return matrix;
}

SignedSets the_three_blocks() {
  return {{1, run_of(0, 8)}, {-1, run_of(8, 8)}, {1, run_of(16, 8)}};
}

Matrix with_noise(Matrix matrix, double deviation, double density, std::uint64_t seed) {
  Random random(seed);
  Layout::symmetric(matrix.rows()).for_each_edge([&](std::size_t, std::size_t a, std::size_t b) {
    if (random.uniform() < density) matrix(b, a) = matrix(a, b) += deviation * random.normal();
  });
  return matrix;
}

SignedSets signed_sets(const std::vector<Cluster>& clusters) {
  SignedSets sets;
  for (const Cluster& cluster : clusters) {
    sets.emplace(cluster.sign, Members(cluster.members.begin(), cluster.members.end()));
  }
  return sets;
}

SignedSets sets_in(const Matrix& estimate, const ClusterOptions& options = {}) {
  return signed_sets(find_clusters(estimate, Shape::symmetric, options));
}

TEST(Clusters, SeparatesEqualBlocksUnderManyTinyEntries) {
  EXPECT_EQ(sets_in(three_blocks(1.0)), the_three_blocks());
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    for (const double density : {0.1, 0.4, 1.0}) {
      EXPECT_EQ(sets_in(with_noise(three_blocks(1.0), 0.05, density, seed)), the_three_blocks())
          << "seed " << seed << ", density " << density;
    }
  }
}

TEST(Clusters, FindsBlocksOfVeryDifferentStrength) {
  for (const double s : {0.125, 8.0, 32.0}) {
    EXPECT_EQ(sets_in(with_noise(three_blocks(s), 0.003, 0.5, 1)), the_three_blocks()) << s;
  }
}

TEST(Clusters, FindsSmallBlocksInALargeDenseEstimate) {
  EXPECT_EQ(sets_in(with_noise(three_blocks(1.0, 200), 0.05, 1.0, 2)), the_three_blocks());
}

TEST(Clusters, AllowsOverlapOfEitherSign) {
  for (const int sign : {1, -1}) {
    for (const std::size_t shared : {1, 2, 3}) {
      Matrix estimate(40, 40);
      join(estimate, run_of(0, 8), run_of(0, 8), 1.0);
      join(estimate, run_of(8 - shared, 8), run_of(8 - shared, 8), sign);
      EXPECT_EQ(sets_in(with_noise(estimate, 0.02, 0.5, 3)),
                (SignedSets{{1, run_of(0, 8)}, {sign, run_of(8 - shared, 8)}}))
          << "sign " << sign << ", shared " << shared;
    }
  }
}

TEST(Clusters, AStarIsOneClusterLedByItsHub) {
  for (const std::size_t leaves : {3, 8, 30}) {
    Matrix estimate(50, 50);
    join(estimate, {10}, run_of(11, leaves), -1.0);
    const auto clusters = find_clusters(with_noise(estimate, 0.02, 0.5, 4), Shape::symmetric);
    ASSERT_EQ(signed_sets(clusters), (SignedSets{{-1, run_of(10, leaves + 1)}})) << leaves;
    EXPECT_EQ(clusters[0].members[0], 10);
    EXPECT_NEAR(clusters[0].loadings[0], std::sqrt(0.5), 0.01);
  }
}

TEST(Clusters, ALargeBlockStaysWhole) {
  Matrix estimate(50, 50);
  join(estimate, run_of(0, 40), run_of(0, 40), 0.3);
  join(estimate, run_of(40, 4), run_of(40, 4), 1.0);
  EXPECT_EQ(sets_in(with_noise(estimate, 0.01, 1.0, 5)),
            (SignedSets{{1, run_of(0, 40)}, {1, run_of(40, 4)}}));
}

TEST(Clusters, IgnoresTheDiagonalAndScalesWithTheEstimate) {
  Matrix estimate = three_blocks(2.0);
  for (std::size_t k = 0; k < 60; ++k) estimate(k, k) = 9.0;
  for (double& value : estimate.values()) value *= 1e-150;
  const auto clusters = find_clusters(estimate, Shape::symmetric);
  ASSERT_EQ(signed_sets(clusters), the_three_blocks());
  EXPECT_NEAR(clusters[0].strength * 1e150, 2.0 * std::sqrt(56.0), 1e-9);
  EXPECT_NEAR(clusters[2].strength * 1e150, std::sqrt(56.0), 1e-9);
}

TEST(Clusters, FollowsTheOrderOfRegionsEvenOnNoise) {
  constexpr std::size_t regions = 80;
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const Matrix estimate = with_noise(Matrix(regions, regions), 1.0, 1.0, seed);
    std::vector<std::size_t> order(regions);
    std::iota(order.begin(), order.end(), 0);
    Random(seed, 1).shuffle(order);
    Matrix shuffled(regions, regions);
    for (std::size_t a = 0; a < regions; ++a) {
      for (std::size_t b = 0; b < regions; ++b) shuffled(a, b) = estimate(order[a], order[b]);
    }
    auto clusters = find_clusters(shuffled, Shape::symmetric);
    ASSERT_FALSE(clusters.empty());
    for (Cluster& cluster : clusters) {
      EXPECT_LT(cluster.members.size(), regions / 2);
      for (std::size_t& member : cluster.members) member = order[member];
    }
    EXPECT_EQ(signed_sets(clusters), sets_in(estimate));
  }
}

TEST(Clusters, OptionsOverrideTheCountAndTheMembers) {
  EXPECT_EQ(sets_in(three_blocks(0.5), {.count = 1, .threshold = {}}),
            (SignedSets{{1, run_of(0, 8)}}));
  EXPECT_EQ(sets_in(three_blocks(0.5), {.count = 9, .threshold = {}}), the_three_blocks());

  Matrix estimate(12, 12);
  join(estimate, run_of(0, 5), run_of(0, 5), 1.0);
  join(estimate, {5}, run_of(0, 5), 0.2);
  EXPECT_EQ(sets_in(estimate), (SignedSets{{1, run_of(0, 5)}}));
  EXPECT_EQ(sets_in(estimate, {.count = {}, .threshold = 0.1}), (SignedSets{{1, run_of(0, 6)}}));
}

TEST(Clusters, AGeneralMatrixHasClustersOfRowsAndColumns) {
  Matrix estimate(6, 20);
  for (std::size_t col = 0; col < 4; ++col) estimate(0, col) = estimate(1, col) = 1.0;
  for (std::size_t col = 10; col < 18; ++col) estimate(4, col) = -2.0;
  const auto clusters = find_clusters(estimate, Shape::general);
  Members negative = run_of(16, 8);
  negative.insert(4);
  ASSERT_EQ(signed_sets(clusters), (SignedSets{{1, {0, 1, 6, 7, 8, 9}}, {-1, negative}}));
  EXPECT_NEAR(clusters[0].strength, std::sqrt(32.0), 1e-12);
}

TEST(Clusters, AnEstimateWithoutEdgesHasNone) {
  EXPECT_TRUE(sets_in(Matrix()).empty());
  EXPECT_TRUE(sets_in(Matrix(5, 5)).empty());
  EXPECT_TRUE(sets_in(Matrix(2, 2, {1, 0, 0, 1})).empty());
  EXPECT_EQ(sets_in(Matrix(2, 2, {0, -1, -1, 0})), (SignedSets{{-1, {0, 1}}}));
}

TEST(Clusters, RefusesBadInput) {
  EXPECT_THROW(sets_in(Matrix(2, 3)), InputError);
  EXPECT_THROW(sets_in(Matrix(2, 2, std::nan(""))), InputError);
  EXPECT_THROW(sets_in(Matrix(2, 2), {.count = {}, .threshold = 1.5}), InputError);
}

TEST(LowRankApproximation, KeepsTheLargestEigenvaluesOfEitherSign) {
  Matrix estimate = three_blocks(2.0);
  EXPECT_THAT(spectrum(Matrix(2, 2, {1, 0, 0, -3}), Shape::symmetric), testing::ElementsAre(-3, 1));
  const Matrix nearest = low_rank_approximation(estimate, 2);
  join(estimate, run_of(0, 8), run_of(0, 8), 0.0);
  for (std::size_t k = 0; k < estimate.values().size(); ++k) {
    ASSERT_NEAR(nearest.values()[k], estimate.values()[k], 1e-12);
  }
}

TEST(LowRankApproximation, ServesRectangularMatricesAndTheEndsOfTheRange) {
  const Matrix estimate(2, 3, {0, 0, 1, 3, 4, 0});
  EXPECT_THAT(low_rank_approximation(estimate, 1).release(),
              testing::Pointwise(testing::DoubleNear(1e-12), {0.0, 0.0, 0.0, 3.0, 4.0, 0.0}));
  EXPECT_EQ(low_rank_approximation(estimate, 0), Matrix(2, 3));
  EXPECT_EQ(low_rank_approximation(estimate, 7), estimate);
}

}  // namespace
}  // namespace spinnerfit
