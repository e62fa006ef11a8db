#include "report/method_style.hpp"

#include <cmath>
#include <numbers>
#include <vector>

namespace spinnerfit::report {

MethodStyle MethodStyle::of(std::string_view name) {
  constexpr int round = 20;
  // The colours are Okabe and Ito's.
  if (name == "spinner") return {"SpINNEr", "#d55e00", round, 0.0};
  if (name == "adaptive") return {"Adaptive SpINNEr", "#000000", 4, 0.0};
  if (name == "lasso") return {"Lasso", "#0072b2", 4, 0.125};
  if (name == "nuclear") return {"Nuclear norm", "#009e73", 3, 0.0};
  if (name == "ridge") return {"Ridge", "#cc79a7", 3, 0.5};
  if (name == "elastic-net") return {"Elastic net", "#56b4e9", 3, 0.25};
  if (name == "cpm") return {"CPM", "#e69f00", 3, 0.75};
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
