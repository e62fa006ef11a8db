// Ranges, ticks, and the frame of a plot.
#pragma once

#include <string>
#include <vector>

#include "report/drawing/svg.hpp"

namespace spinnerfit::report {

struct Range {
  double low = 0.0;
  double high = 1.0;

  /// Of the finite values. It always has some width.
  static Range spanning(const std::vector<double>& values);
  [[nodiscard]] Range padded(double share = 0.05) const {
    return {low - share * (high - low), high + share * (high - low)};
  }
  [[nodiscard]] double share(double value) const { return (value - low) / (high - low); }
};

struct Tick {
  double value = 0.0;
  std::string label;
};

/// About `count` multiples of 1, 2 or 5 times a power of ten.
std::vector<Tick> round_ticks(Range range, int count = 6);

struct Axis {
  std::string label;
  Range range;
  std::vector<Tick> ticks;

  static Axis linear(std::string label, Range range);
  /// Evenly spaced places 0, 1, ... with these names.
  static Axis ordinal(std::string label, const std::vector<std::string>& names);
};

/// The mapping from data to an area of a figure.
struct Plot {
  Box area;
  Axis x;
  Axis y;

  /// The room that `draw_axes` needs beside and below the area.
  static constexpr double left_margin = 76;
  static constexpr double bottom_margin = 46;

  [[nodiscard]] Point at(double x_value, double y_value) const {
    return {area.x + x.range.share(x_value) * area.width,
            area.bottom() - y.range.share(y_value) * area.height};
  }

  /// Leaves out the labels of ticks that would touch.
  void draw_axes(Svg& svg) const;
  /// A faint line at each tick of the vertical axis.
  void draw_grid(Svg& svg) const;
  /// A vertical interval, cut to the area. Nothing is drawn unless both ends are finite.
  void draw_interval(Svg& svg, double x_value, Range interval, const std::string& colour) const;
};

}  // namespace spinnerfit::report
