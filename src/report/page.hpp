#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "report/document.hpp"
#include "spinnerfit/layout.hpp"
#include "spinnerfit/matrix.hpp"

namespace spinnerfit::report {

struct Column {
  std::string heading;
  bool numeric = false;
};

struct Table {
  std::string caption;
  std::vector<Column> columns;
  std::vector<std::vector<std::string>> rows{};
};

struct Figure {
  /// The figure's ID in the page, and its file's name without ".svg".
  std::string name;
  std::string svg;
  std::string title;
  std::string caption;
};

/// One self-contained HTML page, built from the top down. All text is escaped.
class Page {
 public:
  Page(std::string title, std::string subtitle)
      : title_(std::move(title)), subtitle_(std::move(subtitle)) {}

  void section(std::string_view heading);
  /// Calls `add` once, or for each of several classes under a heading of its own. Sections are then
  /// parts of that, and figures have the class's name in front of theirs.
  void for_each_class(const std::vector<std::string>& classes,
                      const std::function<void(std::size_t which)>& add);
  /// A name that is the class's own, for `hover_matrix` and its heat maps.
  [[nodiscard]] std::string scoped(std::string_view name) const {
    return scope_ + std::string(name);
  }
  void paragraph(std::string_view text);
  /// A row of labelled values.
  void facts(const std::vector<std::pair<std::string, std::string>>& items);
  void warnings(const std::vector<std::string>& sentences);
  /// Left out if it has no rows.
  void table(const Table& table);
  void figure(Figure figure);

  /// The names and values that heat maps with this key show under the pointer.
  void hover_matrix(std::string_view key, const Matrix& values, const Layout& layout,
                    const std::vector<std::string>& row_names,
                    const std::vector<std::string>& col_names);

  /// `report.html`, then each figure in `figures/`.
  [[nodiscard]] std::vector<Document> finish() &&;

 private:
  std::string title_;
  std::string subtitle_;
  std::string scope_;
  std::string class_name_;
  std::string contents_;
  std::string body_;
  int sections_ = 0;
  std::vector<Document> figures_;
};

}  // namespace spinnerfit::report
