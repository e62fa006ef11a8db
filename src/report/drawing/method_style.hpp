#pragma once

#include <string>
#include <string_view>

#include "report/drawing/svg.hpp"

namespace spinnerfit::report {

/// How a method looks in every figure. Its marker tells it apart without colour.
struct MethodStyle {
  std::string title;
  std::string colour;
  /// The marker is a regular polygon, turned by a share of a full turn.
  int corners = 0;
  double turn = 0.0;

  /// From the method's name. Any other name is its own title, in grey.
  static MethodStyle of(std::string_view name);

  void draw_marker(Svg& svg, Point centre, std::string_view hover = {}) const;
};

}  // namespace spinnerfit::report
