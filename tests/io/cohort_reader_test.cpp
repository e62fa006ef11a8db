#include "read/cohort_reader.hpp"

#include <gmock/gmock.h>
#include <unistd.h>

#include <cmath>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <random>

#include "cohort/symmetry.hpp"
#include "read/containers/array.hpp"
#include "read/subjects/column.hpp"
#include "read/subjects/id_matching.hpp"
#include "read/text/number_rows.hpp"

namespace spinnerfit::io {
namespace {

/// Subject i has the edges i, 2i and 3i, and the outcome 10i. The table lists them backwards.
class TextCohort : public testing::Test {
 protected:
  void SetUp() override {
    std::filesystem::create_directories(folder_);
    options_.matrices.paths = {folder_};
    options_.subjects.paths = {folder_ + "/subjects.csv"};
    options_.outcome = "y";
    std::ofstream table(options_.subjects.paths[0]);
    table << "id,y\n";
    for (int i = 20; i > 0; --i) {
      table << i << ',' << 10 * i << '\n';
      std::ofstream(fmt::format("{}/sub-{}.txt", folder_, i))
          << fmt::format("1 {0} {1}\n{0} 1 {2}\n{1} {2} 1\n", i, 2 * i, 3 * i);
    }
  }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  std::string folder_ = fmt::format("{}text_cohort_{}", testing::TempDir(), getpid());
  CohortOptions options_;
};

TEST_F(TextCohort, IsJoinedByIdOnAnyNumberOfThreads) {
  for (const int threads : {1, 3}) {
    const Dataset dataset = read_dataset(options_, Family::gaussian, threads);
    ASSERT_EQ(dataset.cohort.size(), 20);
    for (std::size_t row = 0; row < 20; ++row) {
      const auto i = static_cast<double>(row + 1);
      EXPECT_EQ(dataset.cohort.outcome[row], 10 * i);
      const auto edges = dataset.cohort.edges.row(row);
      EXPECT_THAT(std::vector(edges.begin(), edges.end()), testing::ElementsAre(i, 2 * i, 3 * i));
    }
  }
}

TEST_F(TextCohort, StopsWhenProgressSaysSo) {
  double last = 0.0;
  const auto until_halfway = [&](std::string_view, double done) { return (last = done) < 0.5; };
  EXPECT_THROW(read_dataset(options_, Family::gaussian, 1, until_halfway), Cancelled);
  EXPECT_EQ(last, 0.5);
}

TEST(HalfPrecision, EveryValueConvertsExactly) {
  std::vector<std::uint16_t> all(1U << 16U);
  for (std::size_t bits = 0; bits < all.size(); ++bits)
    all[bits] = static_cast<std::uint16_t>(bits);
  std::vector<double> values(all.size());
  const Bytes bytes{{reinterpret_cast<const char*>(all.data()), 2 * all.size()}, nullptr};
  Array(bytes, {'f', 2}, {all.size()}, StorageOrder::row_major).copy_to(values);
  for (const int bits : all) {
    const int exponent = bits >> 10 & 31;
    const int fraction = bits & 1023;
    double size =
        exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
    if (exponent == 31) size = fraction == 0 ? HUGE_VAL : std::nan("");
    const double value = values[static_cast<std::size_t>(bits)];
    ASSERT_TRUE(std::isnan(size) ? std::isnan(value) : value == (bits >> 15 == 1 ? -size : size))
        << bits;
  }
}

TEST(TextNumbers, AreRoundedAsTheCLibraryRoundsThem) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  std::string text;
  std::vector<double> expected;
  for (int i = 0; i < 30'000; ++i) {
    const double value = uniform(random) * std::pow(10.0, i % 7);
    const std::string number = fmt::format("{:.{}f}", value, random() % 19);
    expected.push_back(std::stod(number));
    text += number + (i % 3 == 2 ? '\n' : ',');
  }
  EXPECT_EQ(parse_number_rows(text).values, expected);
}

TEST(IdMatching, TakesOnlyWholeIds) {
  EXPECT_EQ(match_ids({"sub-1", "sub-2"}, {"sub-10_run-1.tsv", "sub-02_run-1.tsv"}),
            (Owners{std::nullopt, 1}));
  EXPECT_EQ(match_ids({"A7", "A7_CCN"}, {"A7B.txt", "A7_CCN_fc.txt", "A7_fc.txt"}),
            (Owners{std::nullopt, 1, 0}));
  EXPECT_EQ(match_ids({"1", "01"}, {"sub-01.csv", "sub-1.csv"}), (Owners{1, 0}));
  EXPECT_THROW(match_ids({"1"}, {"sub-01.csv", "sub-1.csv"}), InputError);
}

TEST(Symmetry, AllowsOneUnitInTheLastPrintedDecimal) {
  const auto with = [](double lower) { return Matrix(2, 2, {1, 0.4567, lower, 1}); };
  EXPECT_FALSE(find_asymmetry(with(0.4568)));
  EXPECT_TRUE(find_asymmetry(with(0.4569)));
  EXPECT_TRUE(find_asymmetry(with(std::nan(""))));
}

TEST(MissingValueCodes, AreToldFromOrdinaryValues) {
  EXPECT_THAT(warn_of_codes("iq", {90, 100, 120, 999}).value_or(""), testing::HasSubstr("=999"));
  EXPECT_THAT(warn_of_codes("x", {-9999, -9999, -9999, -999, 1, 5}).value_or(""),
              testing::HasSubstr("-9999, -999 for 4 subjects"));
  EXPECT_FALSE(warn_of_codes("iq", {90, 99, 120, 145}));
  EXPECT_FALSE(warn_of_codes("sex", {1, 2, 2, 1}));
}

}  // namespace
}  // namespace spinnerfit::io
