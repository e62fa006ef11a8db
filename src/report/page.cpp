#include "report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "cohort/outcome_coding.hpp"
#include "report/drawing/text.hpp"
#include "report/page_assets.hpp"

namespace spinnerfit::report {
namespace {

std::string html_list(const std::vector<std::string>& items) {
  std::string list = "<ul>";
  for (const std::string& item : items) list += "<li>" + escaped(item) + "</li>";
  return list + "</ul>";
}

/// The magnitude up to which entries are left out of the page, to bound its size.
double hover_floor(std::vector<double> entries) {
  constexpr std::ptrdiff_t most_entries = 80000;
  if (std::ssize(entries) <= most_entries) return 0.0;
  for (double& entry : entries) entry = std::abs(entry);
  std::nth_element(entries.begin(), entries.begin() + most_entries, entries.end(),
                   std::greater<>());
  return entries[most_entries];
}

}  // namespace

void Page::section(std::string_view heading) {
  if (!scope_.empty()) {
    body_ += fmt::format("<h3>{}</h3>\n", escaped(heading));
    return;
  }
  ++sections_;
  contents_ += fmt::format(R"(<a href="#section-{}">{}</a>)", sections_, escaped(heading));
  body_ += fmt::format("<h2 id=\"section-{}\">{}</h2>\n", sections_, escaped(heading));
}

void Page::for_each_class(const std::vector<std::string>& classes,
                          const std::function<void(std::size_t which)>& add) {
  if (classes.empty()) return add(0);
  const std::vector<std::string> names = io::class_file_names(classes);
  for (std::size_t which = 0; which < classes.size(); ++which) {
    section("Class " + classes[which]);
    scope_ = "class_" + names[which] + '_';
    class_name_ = classes[which];
    add(which);
    scope_.clear();
  }
}

void Page::paragraph(std::string_view text) { body_ += "<p>" + escaped(text) + "</p>\n"; }

void Page::facts(const std::vector<std::pair<std::string, std::string>>& items) {
  body_ += "<dl>";
  for (const auto& [label, value] : items) {
    body_ += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", escaped(label), escaped(value));
  }
  body_ += "</dl>\n";
}

void Page::warnings(const std::vector<std::string>& sentences) {
  if (sentences.empty()) return;
  body_ += "<div class=\"warnings\"><b>Warnings</b>" + html_list(sentences) + "</div>\n";
}

void Page::table(const Table& table) {
  if (table.rows.empty()) return;
  const auto add_cell = [&](std::string_view tag, const Column& column, std::string_view text) {
    body_ += fmt::format("<{0}{1}>{2}</{0}>", tag, column.numeric ? " class=\"number\"" : "",
                         escaped(text));
  };
  body_ += "<table><caption>" + escaped(table.caption) + "</caption><thead><tr>";
  for (const Column& column : table.columns) add_cell("th", column, column.heading);
  body_ += "</tr></thead><tbody>\n";
  for (const auto& row : table.rows) {
    body_ += "<tr>";
    for (std::size_t k = 0; k < row.size(); ++k) add_cell("td", table.columns.at(k), row[k]);
    body_ += "</tr>\n";
  }
  body_ += "</tbody></table>\n";
}

void Page::figure(Figure figure) {
  figure.name = scoped(figure.name);
  if (!scope_.empty()) figure.title += ": " + class_name_;
  std::string path = "figures/" + figure.name + ".svg";
  body_ += fmt::format(
      "<figure id=\"{}\">{}<figcaption><b>Figure {}. {}.</b> {} <a href=\"{}\">SVG</a>"
      "</figcaption></figure>\n",
      escaped(figure.name), figure.svg, figures_.size() + 1, escaped(figure.title),
      escaped(figure.caption), escaped(path));
  figures_.push_back({std::move(path), std::move(figure.svg)});
}

void Page::hover_matrix(std::string_view key, const Matrix& values, const Layout& layout,
                        const std::vector<std::string>& row_names,
                        const std::vector<std::string>& col_names) {
  const std::vector<double> packed = layout.pack(values);
  const double floor = hover_floor(packed);
  // Pairs of the step to the next packed index and the value there.
  std::string entries;
  for (std::size_t index = 0, last = 0; index < packed.size(); ++index) {
    if (std::abs(packed[index]) <= floor) continue;
    entries += fmt::format("{} {:.3g} ", index - last, packed[index]);
    last = index;
  }
  body_ += fmt::format(
      R"(<div hidden data-key="{}" data-symmetric="{}" data-rest="{}" data-entries="{}">{}{}</div>)",
      escaped(key), layout.is_symmetric(), floor > 0.0 ? "within ±" + number(floor) : "0", entries,
      html_list(row_names), html_list(col_names));
}

std::vector<Document> Page::finish() && {
  std::string html =
      fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<header><h1>{0}</h1><p>{2}</p><nav>{3}</nav></header>
<main>
{4}</main>
<div id="tip" hidden></div>
<script>{5}</script>
</body>
</html>
)",
                  escaped(title_), page_style, escaped(subtitle_), contents_, body_, page_script);
  figures_.insert(figures_.begin(), {"report.html", std::move(html)});
  return std::move(figures_);
}

}  // namespace spinnerfit::report
