#include "report/drawing/axes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "report/drawing/text.hpp"

namespace spinnerfit::report {
namespace {

constexpr double tick_font = 10.5;
constexpr double axis_font = 12;

double widest_tick(const Axis& axis) {
  double widest = 0.0;
  for (const Tick& tick : axis.ticks) widest = std::max(widest, text_width(tick.label, tick_font));
  return widest;
}

/// Every how many ticks a label of this extent fits on an axis of this length.
std::size_t label_stride(const Axis& axis, double length, double extent) {
  if (axis.ticks.size() < 2) return 1;
  const double step = axis.range.share(axis.ticks[1].value) - axis.range.share(axis.ticks[0].value);
  return static_cast<std::size_t>(std::ceil(extent / (step * length)));
}

}  // namespace

Range Range::spanning(const std::vector<double>& values) {
  Range range{std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()};
  for (const double value : values) {
    if (std::isfinite(value)) range = {std::min(range.low, value), std::max(range.high, value)};
  }
  if (range.low > range.high) return {};
  const double size = std::max(std::abs(range.low), std::abs(range.high));
  if (range.high - range.low > 1e-9 * size) return range;
  const double margin = size > 0.0 ? 0.1 * size : 1.0;
  return {range.low - margin, range.high + margin};
}

std::vector<Tick> round_ticks(Range range, int count) {
  const double rough = (range.high - range.low) / count;
  if (!std::isnormal(rough)) return {};
  const double power = std::pow(10.0, std::floor(std::log10(rough)));
  double step = power;
  for (const auto& [above, multiple] : {std::pair{1.5, 2.0}, {3.2, 5.0}, {7.1, 10.0}}) {
    if (rough > above * power) step = multiple * power;
  }
  constexpr double slack = 1e-9;
  constexpr int all_digits = 12;
  std::vector<Tick> ticks;
  const auto last = std::llround(std::floor(range.high / step + slack));
  for (auto k = std::llround(std::ceil(range.low / step - slack)); k <= last; ++k) {
    const double value = static_cast<double>(k) * step;
    ticks.push_back({value, number(value, all_digits)});
  }
  return ticks;
}

Axis Axis::linear(std::string label, Range range) {
  return {std::move(label), range, round_ticks(range)};
}

Axis Axis::ordinal(std::string label, const std::vector<std::string>& names) {
  Axis axis{std::move(label), {-0.5, static_cast<double>(names.size()) - 0.5}, {}};
  for (const std::string& name : names) {
    axis.ticks.push_back({static_cast<double>(axis.ticks.size()), name});
  }
  return axis;
}

void Plot::draw_axes(Svg& svg) const {
  const Paint rule{.stroke = ink, .width = 0.8};
  svg.line({{area.x, area.y}, {area.x, area.bottom()}, {area.right(), area.bottom()}}, rule);

  const std::size_t x_stride = label_stride(x, area.width, widest_tick(x) + 4);
  for (std::size_t k = 0; k < x.ticks.size(); ++k) {
    const Point place = at(x.ticks[k].value, y.range.low);
    svg.line({place, {place.x, place.y + 4}}, rule);
    if (k % x_stride != 0) continue;
    svg.text({place.x, place.y + 13}, x.ticks[k].label,
             {.size = tick_font, .anchor = Anchor::middle});
  }
  const std::size_t y_stride = label_stride(y, area.height, tick_font + 2);
  for (std::size_t k = 0; k < y.ticks.size(); ++k) {
    const Point place = at(x.range.low, y.ticks[k].value);
    svg.line({place, {place.x - 4, place.y}}, rule);
    if (k % y_stride != 0) continue;
    svg.text({place.x - 7, place.y}, y.ticks[k].label, {.size = tick_font, .anchor = Anchor::end});
  }

  svg.text({area.centre().x, area.bottom() + 33}, shortened(x.label, axis_font, area.width + 20),
           {.size = axis_font, .anchor = Anchor::middle});
  svg.text({area.x - std::min(widest_tick(y) + 21, left_margin - 8), area.centre().y},
           shortened(y.label, axis_font, area.height + 20),
           {.size = axis_font, .anchor = Anchor::middle, .angle = -90});
}

void Plot::draw_grid(Svg& svg) const {
  for (const Tick& tick : y.ticks) {
    svg.line({at(x.range.low, tick.value), at(x.range.high, tick.value)},
             {.stroke = faint_ink, .width = 0.6});
  }
}

void Plot::draw_interval(Svg& svg, double x_value, Range interval,
                         const std::string& colour) const {
  if (!std::isfinite(interval.low) || !std::isfinite(interval.high)) return;
  const auto inside = [&](double value) { return std::clamp(value, y.range.low, y.range.high); };
  svg.line({at(x_value, inside(interval.low)), at(x_value, inside(interval.high))},
           {.stroke = colour});
  for (const double end : {interval.low, interval.high}) {
    if (end != inside(end)) continue;
    const Point cap = at(x_value, end);
    svg.line({{cap.x - 2.5, cap.y}, {cap.x + 2.5, cap.y}}, {.stroke = colour});
  }
}

}  // namespace spinnerfit::report
