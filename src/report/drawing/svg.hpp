// A writer of plain SVG 1.1. It uses no style sheet, script or ID, so that a figure opens in any
// editor and several can share a page.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace spinnerfit::report {

inline constexpr const char* ink = "#222222";
inline constexpr const char* muted_ink = "#666666";
inline constexpr const char* faint_ink = "#e4e4e4";
inline constexpr const char* paper_white = "#ffffff";

struct Point {
  double x = 0.0;
  double y = 0.0;
};

struct Box {
  double x = 0.0;
  double y = 0.0;
  double width = 0.0;
  double height = 0.0;

  [[nodiscard]] double right() const { return x + width; }
  [[nodiscard]] double bottom() const { return y + height; }
  [[nodiscard]] Point centre() const { return {x + width / 2, y + height / 2}; }
};

struct Paint {
  std::string fill = "none";
  std::string stroke = "none";
  double width = 1.0;
  double opacity = 1.0;
  bool dashed = false;
};

enum class Anchor { start, middle, end };

struct Font {
  double size = 11.0;
  Anchor anchor = Anchor::start;
  /// Clockwise, in degrees.
  double angle = 0.0;
  bool bold = false;
  std::string colour = ink;
};

/// All text is escaped. `hover` is shown when the pointer rests on the mark.
class Svg {
 public:
  /// The description is for screen readers.
  Svg(double width, double height, std::string_view description);

  void rect(const Box& box, const Paint& paint, std::string_view hover = {});
  void circle(Point centre, double radius, const Paint& paint, std::string_view hover = {});
  void line(const std::vector<Point>& points, const Paint& paint, std::string_view hover = {});
  void polygon(const std::vector<Point>& points, const Paint& paint, std::string_view hover = {});
  void path(std::string_view data, const Paint& paint, std::string_view hover = {});
  /// The middle of the letters' height lies on `place`.
  void text(Point place, std::string_view words, const Font& font = {},
            std::string_view hover = {});

  /// The attributes are markup, and are not escaped.
  void open_group(std::string_view attributes);
  void close_group();

  [[nodiscard]] std::string finish() const { return markup_ + "</svg>\n"; }

 private:
  void shape(std::string_view tag, std::string_view geometry, const Paint& paint,
             std::string_view hover);

  std::string markup_;
};

/// Path data for a smooth curve through the points.
std::string smooth_path(const std::vector<Point>& points, bool closed);

}  // namespace spinnerfit::report
