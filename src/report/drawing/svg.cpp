#include "report/drawing/svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "report/drawing/text.hpp"

namespace spinnerfit::report {
namespace {

std::string hover_element(std::string_view hover) {
  return hover.empty() ? "" : "<title>" + escaped(hover) + "</title>";
}

std::string coordinates(Point point) { return fmt::format("{:.2f},{:.2f} ", point.x, point.y); }

std::string points_attribute(const std::vector<Point>& points) {
  std::string attribute = "points=\"";
  for (const Point point : points) attribute += coordinates(point);
  return attribute + '"';
}

}  // namespace

Svg::Svg(double width, double height, std::string_view description)
    : markup_(fmt::format(
          R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" )"
          R"(viewBox="0 0 {0} {1}" font-family="Arial, Helvetica, sans-serif" role="img" )"
          R"(aria-label="{2}">)",
          std::ceil(width), std::ceil(height), escaped(description))) {
  rect({0, 0, std::ceil(width), std::ceil(height)}, {.fill = paper_white});
}

void Svg::shape(std::string_view tag, std::string_view geometry, const Paint& paint,
                std::string_view hover) {
  markup_ += fmt::format(R"(<{} {} fill="{}")", tag, geometry, paint.fill);
  if (paint.stroke != "none") {
    markup_ += fmt::format(R"( stroke="{}" stroke-width="{:.3g}")", paint.stroke, paint.width);
  }
  if (paint.opacity < 1.0) markup_ += fmt::format(R"( opacity="{:.2f}")", paint.opacity);
  if (paint.dashed) markup_ += R"( stroke-dasharray="4 3")";
  markup_ += hover.empty() ? "/>\n" : fmt::format(">{}</{}>\n", hover_element(hover), tag);
}

void Svg::rect(const Box& box, const Paint& paint, std::string_view hover) {
  shape("rect",
        fmt::format(R"(x="{:.2f}" y="{:.2f}" width="{:.2f}" height="{:.2f}")", box.x, box.y,
                    box.width, box.height),
        paint, hover);
}

void Svg::circle(Point centre, double radius, const Paint& paint, std::string_view hover) {
  shape("circle", fmt::format(R"(cx="{:.2f}" cy="{:.2f}" r="{:.2f}")", centre.x, centre.y, radius),
        paint, hover);
}

void Svg::line(const std::vector<Point>& points, const Paint& paint, std::string_view hover) {
  shape("polyline", points_attribute(points), paint, hover);
}

void Svg::polygon(const std::vector<Point>& points, const Paint& paint, std::string_view hover) {
  shape("polygon", points_attribute(points), paint, hover);
}

void Svg::path(std::string_view data, const Paint& paint, std::string_view hover) {
  shape("path", fmt::format(R"(d="{}")", data), paint, hover);
}

void Svg::text(Point place, std::string_view words, const Font& font, std::string_view hover) {
  // Editors ignore dominant-baseline, so the baseline is moved by hand.
  constexpr double half_height = 0.35;
  constexpr std::array anchors{"start", "middle", "end"};
  markup_ += fmt::format(R"(<text x="{:.2f}" y="{:.2f}" font-size="{:.3g}" fill="{}")", place.x,
                         place.y + half_height * font.size, font.size, font.colour);
  markup_ += fmt::format(R"( text-anchor="{}")", anchors.at(static_cast<std::size_t>(font.anchor)));
  if (font.bold) markup_ += R"( font-weight="bold")";
  if (font.angle != 0.0) {
    markup_ +=
        fmt::format(" transform=\"rotate({:.2f} {:.2f} {:.2f})\"", font.angle, place.x, place.y);
  }
  markup_ += fmt::format(">{}{}</text>\n", escaped(words), hover_element(hover));
}

void Svg::open_group(std::string_view attributes) { markup_ += fmt::format("<g {}>", attributes); }

void Svg::close_group() { markup_ += "</g>\n"; }

std::string smooth_path(const std::vector<Point>& points, bool closed) {
  const std::ptrdiff_t count = std::ssize(points);
  const auto at = [&](std::ptrdiff_t k) {
    return points[closed ? (k + count) % count : std::clamp<std::ptrdiff_t>(k, 0, count - 1)];
  };
  // A Catmull-Rom spline, as cubic Bezier segments.
  const auto handle = [&](std::ptrdiff_t k, double side) {
    return coordinates({at(k).x + side * (at(k + 1).x - at(k - 1).x) / 6,
                        at(k).y + side * (at(k + 1).y - at(k - 1).y) / 6});
  };
  std::string data = "M" + coordinates(at(0));
  for (std::ptrdiff_t k = 0; k < (closed ? count : count - 1); ++k) {
    data += "C" + handle(k, 1) + handle(k + 1, -1) + coordinates(at(k + 1));
  }
  return closed ? data + "Z" : data;
}

}  // namespace spinnerfit::report
