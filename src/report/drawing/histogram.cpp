#include "report/drawing/histogram.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <utility>

#include "report/drawing/text.hpp"

namespace spinnerfit::report {

Plot draw_histogram(Svg& svg, const Box& area, Axis axis, const std::vector<double>& values,
                    int bins, const std::string& noun) {
  const Range range = axis.range;
  std::vector<std::size_t> counts(bins);
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    // A value on a boundary belongs to the upper bin, however it was rounded.
    ++counts[std::clamp(static_cast<int>(range.share(value) * bins + 1e-9), 0, bins - 1)];
  }
  const auto most = static_cast<double>(*std::max_element(counts.begin(), counts.end()));
  std::string label = noun + "s";
  label[0] = static_cast<char>(std::toupper(label[0]));
  Plot plot{area, std::move(axis), Axis::linear(label, {0.0, 1.05 * std::max(most, 1.0)})};
  std::erase_if(plot.y.ticks,
                [](const Tick& tick) { return tick.value != std::round(tick.value); });
  plot.draw_grid(svg);
  const double width = (range.high - range.low) / bins;
  for (int bin = 0; bin < bins; ++bin) {
    if (counts[bin] == 0) continue;
    const double low = range.low + bin * width;
    const Point top = plot.at(low, static_cast<double>(counts[bin]));
    // A few among thousands must still show.
    const double height = std::max(area.bottom() - top.y, 1.5);
    svg.rect(
        {top.x + 0.5, area.bottom() - height, area.width / bins - 1, height}, {.fill = "#8aa5bd"},
        fmt::format("{} to {}: {}", number(low), number(low + width), counted(counts[bin], noun)));
  }
  plot.draw_axes(svg);
  return plot;
}

}  // namespace spinnerfit::report
