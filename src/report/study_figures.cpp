#include "report/study_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "report/drawing/axes.hpp"
#include "report/drawing/heat_map.hpp"
#include "report/drawing/method_style.hpp"
#include "report/drawing/text.hpp"

namespace spinnerfit::report {
namespace {

/// The zero estimate has a relative error of 1, so little is learnt from errors above this.
constexpr double highest_error = 1.5;

Axis error_axis(const std::vector<ErrorPanel>& panels) {
  double top = 1.0;
  for (const ErrorPanel& panel : panels) {
    for (const ErrorCurve& curve : panel.curves) {
      for (const ErrorPoint& point : curve.points) {
        if (point.mean > highest_error) continue;
        top = std::max({top, point.mean, std::min(point.upper, highest_error)});
      }
    }
  }
  return Axis::linear("Relative error (MSEr)", {0.0, top * 1.05});
}

Axis setting_axis(const ErrorPanel& panel) {
  std::set<double> settings;
  for (const ErrorCurve& curve : panel.curves) {
    for (const ErrorPoint& point : curve.points) settings.insert(point.setting);
  }
  Axis axis{panel.setting_label, Range::spanning({settings.begin(), settings.end()}).padded(), {}};
  for (const double setting : settings) axis.ticks.push_back({setting, number(setting)});
  return axis;
}

/// Values that are off the scale are written in the given line above the plot. True if any were.
bool draw_error_curve(Svg& svg, const Plot& plot, const ErrorCurve& curve, int line_above) {
  const MethodStyle style = MethodStyle::of(curve.method);
  std::vector<ErrorPoint> points = curve.points;
  std::erase_if(points, [](const ErrorPoint& point) { return std::isnan(point.mean); });
  std::sort(points.begin(), points.end(),
            [](const ErrorPoint& a, const ErrorPoint& b) { return a.setting < b.setting; });
  const auto is_off = [](const ErrorPoint& point) { return point.mean > highest_error; };
  const auto place = [&](const ErrorPoint& point) {
    return plot.at(point.setting, std::min(point.mean, plot.y.range.high));
  };
  for (std::size_t k = 1; k < points.size(); ++k) {
    svg.line({place(points[k - 1]), place(points[k])},
             {.stroke = style.colour,
              .width = 1.4,
              .dashed = is_off(points[k - 1]) || is_off(points[k])});
  }
  for (const ErrorPoint& point : points) {
    if (is_off(point)) {
      svg.text({place(point).x, plot.area.y - 11 * (line_above + 1)}, "↑" + number(point.mean, 2),
               {.size = 9, .anchor = Anchor::middle, .colour = style.colour});
    } else {
      plot.draw_interval(svg, point.setting, {point.lower, point.upper}, style.colour);
    }
    style.draw_marker(svg, place(point),
                      fmt::format("{}: {} ({} to {})", style.title, number(point.mean),
                                  number(point.lower), number(point.upper)));
  }
  return std::any_of(points.begin(), points.end(), is_off);
}

std::vector<std::string> methods_in(const std::vector<ErrorPanel>& panels) {
  std::vector<std::string> methods;
  for (const ErrorPanel& panel : panels) {
    for (const ErrorCurve& curve : panel.curves) {
      if (std::count(methods.begin(), methods.end(), curve.method) == 0) {
        methods.push_back(curve.method);
      }
    }
  }
  return methods;
}

double most_curves_off_scale(const std::vector<ErrorPanel>& panels) {
  std::ptrdiff_t most = 0;
  for (const ErrorPanel& panel : panels) {
    most = std::max(most, std::count_if(panel.curves.begin(), panel.curves.end(), [](auto& curve) {
                      return std::any_of(curve.points.begin(), curve.points.end(),
                                         [](auto& point) { return point.mean > highest_error; });
                    }));
  }
  return static_cast<double>(most);
}

}  // namespace

std::string error_figure(const std::vector<ErrorPanel>& panels) {
  constexpr double pitch = 350;
  Box area{56, 34 + 11 * most_curves_off_scale(panels), 290, 260};
  const double legend_x = pitch * static_cast<double>(panels.size()) + 12;
  Svg svg(legend_x + 130, area.bottom() + Plot::bottom_margin, "Relative error of each method");
  Axis errors = error_axis(panels);
  for (const ErrorPanel& panel : panels) {
    const Plot plot{area, setting_axis(panel), errors};
    svg.text({area.x, 14}, shortened(panel.title, 13, area.width), {.size = 12, .bold = true});
    plot.draw_grid(svg);
    plot.draw_axes(svg);
    // The first method is drawn last, on top.
    int lines_above = 0;
    for (auto curve = panel.curves.rbegin(); curve != panel.curves.rend(); ++curve) {
      if (draw_error_curve(svg, plot, *curve, lines_above)) ++lines_above;
    }
    area.x += pitch;
    errors.label.clear();
  }
  double y = area.y + 8;
  for (const std::string& method : methods_in(panels)) {
    const MethodStyle style = MethodStyle::of(method);
    svg.line({{legend_x, y}, {legend_x + 22, y}}, {.stroke = style.colour, .width = 1.4});
    style.draw_marker(svg, {legend_x + 11, y});
    svg.text({legend_x + 28, y}, shortened(style.title, 11, 100));
    y += 18;
  }
  return svg.finish();
}

std::string estimates_figure(const Matrix& truth, const std::vector<TitledMatrix>& estimates) {
  constexpr double side = 200;
  constexpr Point pitch{side + 16, side + 36};
  const std::size_t count = estimates.size() + 1;
  const std::size_t lines = (count + 3) / 4;
  const std::size_t across = (count + lines - 1) / lines;
  const double width = pitch.x * static_cast<double>(across) + 16;
  const Box bar{width / 2 - 90, pitch.y * static_cast<double>(lines) + 26, 180, 10};
  Svg svg(width, bar.bottom() + 22, "The true coefficients and their estimates");
  const ColourScale scale = ColourScale::diverging(largest_magnitude(truth));
  for (std::size_t k = 0; k < count; ++k) {
    const Matrix& values = k == 0 ? truth : estimates[k - 1].values;
    const std::string title = k == 0 ? "True B" : MethodStyle::of(estimates[k - 1].title).title;
    const std::size_t line = k / across;
    const Box area{16 + pitch.x * static_cast<double>(k % across),
                   28 + pitch.y * static_cast<double>(line), side, side};
    svg.text({area.x, area.y - 11}, shortened(title, 13, side), {.size = 12, .bold = true});
    draw_heat_map(svg, area, values,
                  {.rows = Side::in_order(values.rows()), .cols = Side::in_order(values.cols())},
                  scale);
  }
  scale.draw_legend(svg, bar, "Coefficient");
  return svg.finish();
}

}  // namespace spinnerfit::report
