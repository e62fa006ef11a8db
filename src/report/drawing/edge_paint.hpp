#pragma once

#include <cmath>

#include "report/drawing/colour.hpp"
#include "report/drawing/svg.hpp"
#include "report/drawing/text.hpp"

namespace spinnerfit::report {

/// The stroke of an edge: its colour is the sign, and its weight the magnitude.
inline Paint edge_paint(double value, double largest) {
  const double share = std::abs(value) / largest;
  return {.stroke = sign_colour(value), .width = 0.6 + 1.4 * share, .opacity = 0.35 + 0.45 * share};
}

/// A centred line of sample strokes with their values.
inline void draw_edge_legend(Svg& svg, Point centre, double largest, std::string_view quantity) {
  constexpr double pitch = 84;
  svg.text({centre.x, centre.y - 17}, quantity, {.anchor = Anchor::middle});
  double x = centre.x - 2 * pitch + 8;
  for (const double share : {-1.0, -0.25, 0.25, 1.0}) {
    svg.line({{x, centre.y}, {x + 22, centre.y}}, edge_paint(share, 1.0));
    svg.text({x + 27, centre.y}, number(share * largest, 2), {.size = 10});
    x += pitch;
  }
}

}  // namespace spinnerfit::report
