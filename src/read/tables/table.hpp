// A table with a header.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "read/tables/records.hpp"

namespace spinnerfit::io {

class Table {
 public:
  /// Passes over a title, comments, descriptions of the columns, footnotes and empty columns. A row
  /// with a `wanted` name is the header.
  explicit Table(Records records, const Names& wanted = {});

  [[nodiscard]] const Names& header() const { return header_; }
  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  [[nodiscard]] std::size_t line(std::size_t row) const { return rows_[row].line; }
  /// For messages, such as "line 4". It names the file too if there were several.
  [[nodiscard]] std::string place(std::size_t row, std::size_t column = 0) const;
  [[nodiscard]] Names cells(std::size_t column) const;
  [[nodiscard]] const Names& row(std::size_t row) const { return rows_[row].cells; }
  /// Empty unless the column's cells are value labels.
  [[nodiscard]] const ValueCodes& codes(std::size_t column) const { return codes_[column]; }
  [[nodiscard]] CellType type(std::size_t row, std::size_t column) const;
  [[nodiscard]] char delimiter() const { return delimiter_; }
  /// Sentences on what was passed over or is in doubt.
  [[nodiscard]] const Names& notes() const { return notes_; }

  /// An exact name wins; otherwise letter case, spaces and underscores do not count.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const;
  /// Refuses an unknown name, offering the nearest.
  [[nodiscard]] std::size_t column(std::string_view name) const;

  /// Sets aside the rows that are not `chosen`. All else then speaks of those that are.
  void keep(const std::vector<bool>& chosen);
  [[nodiscard]] Names cells_set_aside(std::size_t column) const;
  [[nodiscard]] std::size_t rows_set_aside() const { return set_aside_.size(); }
  /// Whether a table that was joined to the first brought rows of its own. They come last.
  [[nodiscard]] bool has_added_rows() const { return first_added_line_ != no_line; }

  /// Each row's place in a stack of `count` matrices, which may have one for each row, for those
  /// set aside as well, or `with_blanks` for the blank ones too. Added rows may have none. Nothing
  /// if no count agrees.
  [[nodiscard]] std::optional<std::vector<std::size_t>> places_among(std::size_t count,
                                                                     bool with_blanks) const;

 private:
  static constexpr std::size_t no_line = static_cast<std::size_t>(-1);

  bool starts_with_row_names(bool quoted, const Names& wanted);
  void mend_widths(std::size_t header_line, std::size_t header_cells, bool quoted,
                   const Names& wanted);

  Names header_;
  /// With the heading above each, in a header of two rows.
  Names full_names_;
  std::vector<TableRow> rows_;
  std::vector<TableRow> set_aside_;
  std::size_t blanks_at_end_;
  char delimiter_;
  Names notes_;
  std::vector<ValueCodes> codes_;
  Names files_;
  std::size_t first_added_line_ = no_line;
};

}  // namespace spinnerfit::io
