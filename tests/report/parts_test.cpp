#include <gmock/gmock.h>

#include <cmath>

#include "example.hpp"
#include "report/drawing/axes.hpp"
#include "report/drawing/ordering.hpp"
#include "report/drawing/text.hpp"
#include "report/study_figures.hpp"
#include "well_formed.hpp"

namespace spinnerfit::report {
namespace {

std::vector<std::string> tick_labels(Range range) {
  std::vector<std::string> labels;
  for (const Tick& tick : round_ticks(range)) labels.push_back(tick.label);
  return labels;
}

TEST(Text, NumbersAreShortAndPlain) {
  EXPECT_EQ(number(-0.012345), "−0.0123");
  EXPECT_EQ(number(1078.15), "1078");
  EXPECT_EQ(number(2.5e-7), "2.5e−7");
  EXPECT_EQ(number(-0.0), "0");
  EXPECT_EQ(counted(1234567, "edge"), "1,234,567 edges");
}

TEST(Text, BrokenEncodingsAreReplacedAndCharactersAreNeverCut) {
  EXPECT_EQ(printable("é\xE9\xED\xA0\x80脳\n"), "é\uFFFD\uFFFD\uFFFD\uFFFD脳 ");
  for (double width = 20; width < 100; width += 3) {
    const std::string cut = shortened("Région_脳脳脳脳_écorce_été_12", 10, width);
    EXPECT_EQ(printable(cut), cut);
    EXPECT_LE(text_width(cut, 10), width);
  }
}

TEST(Axes, TicksAreRoundAndInsideTheRange) {
  EXPECT_THAT(tick_labels({-0.11, 0.4}),
              testing::ElementsAre("−0.1", "0", "0.1", "0.2", "0.3", "0.4"));
  EXPECT_THAT(tick_labels(Range::spanning({0.0, std::nan("")})),
              testing::ElementsAre("−1", "−0.5", "0", "0.5", "1"));
}

TEST(ColourScale, IsWhiteAtZeroAndHoldsBeyondItsEnds) {
  const ColourScale scale = ColourScale::diverging(2.0);
  EXPECT_EQ(scale.colour(0.0), "#ffffff");
  EXPECT_EQ(scale.colour(50.0), scale.colour(2.0));
  EXPECT_NE(scale.colour(-2.0), scale.colour(2.0));
}

TEST(HeatMap, DrawsEachCellAtItsPlaceInTheGivenOrder) {
  const ColourScale scale = ColourScale::diverging(1.0);
  Svg svg(10, 10, "");
  draw_heat_map(svg, {0, 0, 10, 10}, Matrix(2, 3, {0, 0, 1, 1, 1, 0}),
                {.rows = {.order = {1, 0}}, .cols = Side::in_order(3)}, scale);
  EXPECT_THAT(svg.finish(),
              testing::HasSubstr(R"(d="M0 0.5h2m0 1h1" fill="none" stroke=")" + scale.colour(1.0)));
}

TEST(Ordering, SharedMembersStandBetweenTheirClusters) {
  const Example example;
  const Connectome connectome(example.dataset, example.fit.standardized);
  const HeatMap map = cluster_order(connectome, {{1, {5, 2, 7}, {}, 2.0}, {-1, {9, 5, 0}, {}, 1.0}},
                                    Extent::all_regions);
  EXPECT_THAT(map.rows.order, testing::ElementsAre(2, 7, 5, 9, 0, 1, 3, 4, 6, 8));
  ASSERT_EQ(map.outlines.size(), 2);
  EXPECT_EQ(map.outlines[1].rows.first, 2);
  EXPECT_EQ(map.outlines[1].cols.count, 3);
}

TEST(StudyFigures, AMethodOffTheScaleIsMarkedAndDoesNotStretchIt) {
  const double none = std::nan("");
  const std::string figure = error_figure(
      {{"Scenario 1",
        "log2(s)",
        {{"spinner", {{-1, 0.5, 0.4, 0.6}, {0, 0.7, none, none}}}, {"cpm", {{0, 42, 30, 54}}}}}});
  expect_well_formed(figure);
  EXPECT_THAT(figure, testing::HasSubstr("↑42"));
  EXPECT_THAT(figure, testing::HasSubstr(">0.2<"));
  EXPECT_THAT(figure, testing::HasSubstr("SpINNEr: 0.5 (0.4 to 0.6)"));
}

TEST(StudyFigures, EstimatesShareTheScaleOfTheTruth) {
  const std::string figure = estimates_figure(Matrix(2, 2, 4.0), {{"lasso", Matrix(2, 2, 1.0)}});
  expect_well_formed(figure);
  EXPECT_THAT(figure, testing::HasSubstr("stroke=\"" + ColourScale::diverging(4.0).colour(1.0)));
}

}  // namespace
}  // namespace spinnerfit::report
