#include "report/drawing/method_style.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "model/methods/method.hpp"

namespace spinnerfit::report {

MethodStyle MethodStyle::of(std::string_view name) {
  constexpr int round = 20;
  // In the order of the methods. The colours are Okabe and Ito's, and Tol's indigo.
  const std::vector<MethodStyle> looks{{"", "#d55e00", round, 0.0}, {"", "#000000", 4, 0.0},
                                       {"", "#0072b2", 4, 0.125},   {"", "#009e73", 3, 0.0},
                                       {"", "#cc79a7", 3, 0.5},     {"", "#56b4e9", 3, 0.25},
                                       {"", "#e69f00", 3, 0.75},    {"", "#332288", 5, 0.0}};
  const std::vector<std::string_view> names = method_names();
  const auto place =
      static_cast<std::size_t>(std::find(names.begin(), names.end(), name) - names.begin());
  if (place < names.size()) {
    MethodStyle style = looks[place % looks.size()];
    style.title = rules_of(static_cast<Method>(place)).title;
    return style;
  }
  if (name == "covariates") return {"Covariates only", "#777777", 6, 0.0};
  return {std::string(name), "#777777", 6, 0.0};
}

void MethodStyle::draw_marker(Svg& svg, Point centre, std::string_view hover) const {
  // Markers with few corners are drawn larger, so that all look equally heavy.
  const double radius = 3.3 + 5.5 / corners;
  std::vector<Point> points;
  for (int corner = 0; corner < corners; ++corner) {
    const double angle = 2 * std::numbers::pi * (turn + static_cast<double>(corner) / corners);
    points.push_back({centre.x + radius * std::sin(angle), centre.y - radius * std::cos(angle)});
  }
  svg.polygon(points, {.fill = colour, .stroke = paper_white, .width = 0.6}, hover);
}

}  // namespace spinnerfit::report
