// Colours that readers with any common colour blindness can tell apart.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "report/drawing/svg.hpp"

namespace spinnerfit::report {

inline constexpr const char* positive_colour = "#b8322a";
inline constexpr const char* negative_colour = "#2463a8";

inline const char* sign_colour(double value) {
  return value < 0.0 ? negative_colour : positive_colour;
}

/// For groups that carry no sign, so it avoids red and blue. White text is legible on each.
const char* group_colour(std::size_t group);

/// Values beyond an end take that end's colour.
class ColourScale {
 public:
  /// Blue through white at zero to red.
  static ColourScale diverging(double limit);
  /// Pale at `pale` to dark at `dark`, which may be the lower value.
  static ColourScale sequential(double pale, double dark);

  /// Values share the colour of their level, so that a heat map needs few paths.
  static constexpr int levels = 65;
  [[nodiscard]] int level(double value) const;
  [[nodiscard]] std::string colour_of_level(int level) const;
  [[nodiscard]] std::string colour(double value) const { return colour_of_level(level(value)); }

  /// A horizontal bar with ticks below it and its label above: it needs 18 units on either side.
  void draw_legend(Svg& svg, const Box& bar, std::string_view label) const;

 private:
  ColourScale(double first, double last, bool diverges)
      : first_(first), last_(last), diverges_(diverges) {}

  double first_;
  double last_;
  bool diverges_;
};

}  // namespace spinnerfit::report
