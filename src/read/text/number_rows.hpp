// The rows of a text file of numbers, before it is settled which whole numbers are labels.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <map>
#include "read/containers/array.hpp"
#include "read/text/fields.hpp"

namespace spinnerfit::io {

struct Dialect {
  char delimiter = any_space;
  char decimal_mark = '.';

  /// NaN if missing, and nothing for a word.
  [[nodiscard]] std::optional<double> value_of(std::string_view field) const;
  [[nodiscard]] bool is_word(std::string_view field) const { return !value_of(field); }
  /// A number that could not be a label.
  [[nodiscard]] bool is_measurement(std::string_view field) const;
  /// A whole number such as 2001.0 or 2.001e+03 in plain digits; anything else as it is.
  [[nodiscard]] std::string as_label(const std::string& field) const;
  [[nodiscard]] Names split(std::string_view line) const { return take_record(line, delimiter); }
};

/// A column that was set aside as no part of the numbers.
struct SideColumn {
  std::string heading;
  /// By line.
  std::map<std::size_t, std::string> cells;
};

struct NumberRows {
  Dialect dialect;
  /// A row of words above the numbers, as wide as they are; empty if there is none.
  Names header;
  std::vector<TextLine> lines;
  std::size_t width = 0;
  /// `width` for each line. A word, which may only stand first, is NaN.
  std::vector<double> values;
  Names first_column;
  std::vector<SideColumn> side_columns;
  /// As in Contents.
  Margin row_margin;
  Margin column_margin;
  bool coded = false;
  Names warnings;

  /// Appends a line that is not in the file as it stands, and keeps its text in `rewritten`.
  void add_line(const Names& cells, std::size_t number);
  std::deque<std::string> rewritten;
};

/// What blank columns at the left are, unless there are blank rows above them too.
enum class BlankColumns { margin, values };

NumberRows parse_number_rows(std::string_view text, BlankColumns blank = BlankColumns::margin);

}  // namespace spinnerfit::io
