#include "report/drawing/colour.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "report/drawing/axes.hpp"
#include "report/drawing/text.hpp"

namespace spinnerfit::report {
namespace {

using Ramp = std::array<unsigned, 7>;
constexpr Ramp blue_to_red{0x123f78, 0x3579b8, 0x9cc2df, 0xffffff, 0xf2ab8e, 0xcd4f3c, 0x7d1419};
constexpr Ramp pale_to_dark{0xfbfbe4, 0xdcefb8, 0xa2d6a6, 0x5db5a4, 0x2e8b9c, 0x265c8a, 0x222c5f};

}  // namespace

const char* group_colour(std::size_t group) {
  constexpr std::array colours{"#117733", "#aa4499", "#8c7a1e", "#332288",
                               "#2f8f83", "#882255", "#777777", "#111111"};
  return colours.at(group % colours.size());
}

ColourScale ColourScale::diverging(double limit) {
  const double end = limit > 0.0 ? limit : 1.0;
  return {-end, end, true};
}

ColourScale ColourScale::sequential(double pale, double dark) {
  const Range range = Range::spanning({pale, dark});
  return pale < dark ? ColourScale(range.low, range.high, false)
                     : ColourScale(range.high, range.low, false);
}

int ColourScale::level(double value) const {
  const double share = std::clamp((value - first_) / (last_ - first_), 0.0, 1.0);
  return std::isnan(share) ? 0 : static_cast<int>(std::lround(share * (levels - 1)));
}

std::string ColourScale::colour_of_level(int level) const {
  const Ramp& ramp = diverges_ ? blue_to_red : pale_to_dark;
  const double place = level * static_cast<double>(ramp.size() - 1) / (levels - 1);
  const std::size_t stop = std::min(static_cast<std::size_t>(place), ramp.size() - 2);
  const auto channel = [&](unsigned shift) {
    const double from = ramp.at(stop) >> shift & 0xFFU;
    const double to = ramp.at(stop + 1) >> shift & 0xFFU;
    return std::lround(std::lerp(from, to, place - static_cast<double>(stop)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", channel(16), channel(8), channel(0));
}

void ColourScale::draw_legend(Svg& svg, const Box& bar, std::string_view label) const {
  const double step = bar.width / levels;
  for (int k = 0; k < levels; ++k) {
    // Each patch runs on under the next, which leaves no seams.
    svg.rect({bar.x + k * step, bar.y, std::min(2, levels - k) * step, bar.height},
             {.fill = colour_of_level(first_ < last_ ? k : levels - 1 - k)});
  }
  svg.rect(bar, {.stroke = muted_ink, .width = 0.5});
  const Range range = Range::spanning({first_, last_});
  std::vector<Tick> ticks = round_ticks(range, 4);
  double needed = 0.0;
  for (const Tick& tick : ticks) needed += text_width(tick.label, 10) + 20;
  if (needed > bar.width) ticks = round_ticks(range, 3);
  for (const Tick& tick : ticks) {
    const double x = bar.x + range.share(tick.value) * bar.width;
    svg.line({{x, bar.bottom()}, {x, bar.bottom() + 3}}, {.stroke = muted_ink, .width = 0.75});
    svg.text({x, bar.bottom() + 11}, tick.label, {.size = 10, .anchor = Anchor::middle});
  }
  svg.text({bar.centre().x, bar.y - 10}, label, {.anchor = Anchor::middle});
}

}  // namespace spinnerfit::report
