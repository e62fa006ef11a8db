// The published statistics, against closed forms and plain recomputation.
#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <set>
#include <vector>

#include "linalg/student.hpp"
#include "subnetwork_cohort.hpp"

namespace spinnerfit::subnetwork_tests {
namespace {

std::vector<double> values_of(const Cohort& cohort, std::size_t edge) {
  std::vector<double> values;
  values.reserve(cohort.size());
  for (std::size_t i = 0; i < cohort.size(); ++i) values.push_back(cohort.edges(i, edge));
  return values;
}

struct Moments {
  double count = 0.0;
  double mean = 0.0;
  double squares = 0.0;

  void add(double value) {
    const double step = value - mean;
    mean += step / ++count;
    squares += step * (value - mean);
  }
};

double pooled_t(const std::vector<double>& values, const std::vector<double>& classes) {
  Moments cases;
  Moments controls;
  for (std::size_t i = 0; i < values.size(); ++i) {
    (classes[i] == 1.0 ? cases : controls).add(values[i]);
  }
  const double variance = (cases.squares + controls.squares) / (cases.count + controls.count - 2.0);
  return (cases.mean - controls.mean) /
         std::sqrt(variance * (1.0 / cases.count + 1.0 / controls.count));
}

/// The edges that can be reached from this one through edges that are kept.
Edges flood(const Layout& layout, std::size_t start, const std::vector<bool>& kept) {
  std::set<std::size_t> edges{start};
  std::vector<bool> reached(layout.rows());
  for (std::size_t pass = 0; pass <= layout.rows(); ++pass) {
    layout.for_each_edge([&](std::size_t edge, std::size_t row, std::size_t col) {
      if (edge != start && !(kept[edge] && (reached[row] || reached[col]))) return;
      edges.insert(edge);
      reached[row] = reached[col] = true;
    });
  }
  return {edges.begin(), edges.end()};
}

TEST(Student, HasTheClosedFormsOfOneAndTwoDegrees) {
  for (const double t : {-3.0, 0.2, 1.0, 7.0, 500.0}) {
    EXPECT_NEAR(Student(1).tail(t), 0.5 - std::atan(t) / std::numbers::pi, 1e-12);
    EXPECT_NEAR(Student(2).tail(t), 0.5 - t / (2.0 * std::sqrt(2.0 + t * t)), 1e-12);
  }
  EXPECT_NEAR(Student(10).height(0.025), 2.228139, 1e-6);
}

TEST(EdgeTests, TwoGroupsHaveThePooledT) {
  const Cohort cohort = noise_cohort(Layout::symmetric(5), 19, 7);
  const SubnetworkTest test = test_subnetworks(cohort, published(Statistic::max_t));
  EXPECT_EQ(test.degrees_of_freedom, 17);
  for (std::size_t edge = 0; edge < 10; ++edge) {
    EXPECT_NEAR(test.t[edge], pooled_t(values_of(cohort, edge), cohort.outcome), 1e-10);
  }
}

TEST(EdgeTests, BlocksOfTwoHaveThePairedT) {
  Cohort cohort = noise_cohort(Layout::symmetric(4), 24, 12);
  for (int i = 0; i < 24; ++i) cohort.blocks.push_back(i % 12);
  const SubnetworkTest test = test_subnetworks(cohort, published(Statistic::max_t));
  EXPECT_EQ(test.degrees_of_freedom, 11);
  for (std::size_t edge = 0; edge < 6; ++edge) {
    Moments change;
    for (std::size_t i = 0; i < 12; ++i)
      change.add(cohort.edges(i, edge) - cohort.edges(i + 12, edge));
    EXPECT_NEAR(test.t[edge], change.mean / std::sqrt(change.squares / 11.0 / 12.0), 1e-10);
  }
}

TEST(EdgeTests, MaxTApproachesTheCountOverAllRelabellings) {
  Cohort cohort = noise_cohort(Layout::symmetric(4), 9, 4);
  plant(cohort, {2}, 2.0);
  std::vector<double> maxima;
  for (unsigned cases = 0; cases < 512; ++cases) {
    if (std::popcount(cases) != 4) continue;
    std::vector<double> classes(9);
    for (unsigned i = 0; i < 9; ++i) classes[i] = cases >> i & 1U;
    double& most = maxima.emplace_back();
    for (std::size_t edge = 0; edge < 6; ++edge) {
      most = std::max(most, std::abs(pooled_t(values_of(cohort, edge), classes)));
    }
  }
  const SubnetworkTest test = test_subnetworks(cohort, published(Statistic::max_t, 20000));
  for (std::size_t edge = 0; edge < 6; ++edge) {
    double exact = 0.0;
    for (const double most : maxima)
      exact += most > std::abs(test.t[edge]) - 1e-9 ? 1.0 / 126 : 0.0;
    EXPECT_NEAR(test.statistics[0].edge_p_values[edge], exact, 0.015);
  }
}

TEST(EdgeTests, QValuesAreBenjaminiAndHochbergsOrThePermutationsShare) {
  Cohort cohort = noise_cohort(Layout::symmetric(8), 40, 20);
  plant(cohort, {1, 5, 9, 20}, 1.2);
  const SubnetworkTest test = test_subnetworks(cohort, published(Statistic::fdr, 500));
  std::vector<double> p_values(28);
  for (std::size_t edge = 0; edge < 28; ++edge) {
    p_values[edge] = 2.0 * Student(38).tail(std::abs(test.t[edge]));
  }
  std::vector<double> rising = p_values;
  std::sort(rising.begin(), rising.end());
  for (std::size_t edge = 0; edge < 28; ++edge) {
    double q = 1.0;
    for (int rank = 1; rank <= 28; ++rank) {
      if (rising[rank - 1] >= p_values[edge]) q = std::min(q, rising[rank - 1] * 28.0 / rank);
    }
    double share = 0.0;
    for (const double score : test.statistics[0].permuted)
      share += score >= -std::log10(q) ? 0.002 : 0.0;
    EXPECT_NEAR(test.statistics[0].edge_p_values[edge], std::max(q, share), 0.01 * q + 1e-12);
  }
}

TEST(Components, NbsListsWhatAFloodReaches) {
  const Cohort cohort = noise_cohort(Layout::symmetric(16), 30, 15);
  TestOptions options = published(Statistic::nbs);
  options.height = 1.5;
  options.intensity = true;
  const SubnetworkTest test = test_subnetworks(cohort, options);
  ASSERT_GE(test.statistics[0].subnetworks.size(), 3U);
  for (const Subnetwork& found : test.statistics[0].subnetworks) {
    std::vector<bool> kept;
    for (const double t : test.t) kept.push_back(found.sign * t > 1.5);
    EXPECT_EQ(found.edges, flood(cohort.layout, found.edges[0], kept));
    double excess = 0.0;
    for (const std::size_t edge : found.edges) excess += std::abs(test.t[edge]) - 1.5;
    EXPECT_NEAR(found.score, excess, 1e-4);
  }
}

TEST(Components, TfnbsSumsOverEveryHeight) {
  Cohort cohort = noise_cohort(Layout::symmetric(8), 20, 10);
  plant(cohort, {0, 1, 2}, 2.0);
  const SubnetworkTest test = test_subnetworks(cohort, published(Statistic::tfnbs));
  for (std::size_t edge = 0; edge < 28; ++edge) {
    const double sign = test.t[edge] > 0.0 ? 1.0 : -1.0;
    double sum = 0.0;
    for (int level = 1; level < 100; ++level) {
      const double tail = 0.5 * std::erfc(0.1 * level / std::numbers::sqrt2);
      std::vector<bool> kept;
      for (const double t : test.t) kept.push_back(Student(18).tail(sign * t) <= tail);
      if (!kept[edge]) break;
      sum += std::pow(flood(cohort.layout, edge, kept).size(), 0.4) * std::pow(0.1 * level, 3);
    }
    EXPECT_NEAR(test.statistics[0].edge_scores[edge], sign * sum, 1e-9 * sum);
  }
}

TEST(Networks, APairHasTheTOfItsMeanStandardisedEdge) {
  Cohort cohort = noise_cohort(Layout::symmetric(6), 30, 15);
  const Edges between = edges_between(cohort.layout, {0, 3}, {1, 4});
  plant(cohort, between, -1.5);
  TestOptions options = published(Statistic::network);
  options.networks = {"A", "B", "C", "A", "B", "C"};
  const Subnetwork best = test_subnetworks(cohort, options).statistics[0].subnetworks.at(0);
  std::vector<double> sums(30);
  for (const std::size_t edge : between) {
    Moments moments;
    for (const double value : values_of(cohort, edge)) moments.add(value);
    for (std::size_t i = 0; i < 30; ++i)
      sums[i] += cohort.edges(i, edge) / std::sqrt(moments.squares);
  }
  const double t = pooled_t(sums, cohort.outcome);
  EXPECT_EQ(best.label, "A - B");
  EXPECT_EQ(best.edges, between);
  EXPECT_NEAR(best.sign * best.score, t, 1e-4);
  EXPECT_NEAR(best.cohens_d.value_or(0.0), t * std::sqrt(2.0 / 15.0), 1e-4);
}

}  // namespace
}  // namespace spinnerfit::subnetwork_tests
