// One column of the table of subjects, as numbers or as labels.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "read/read_options.hpp"
#include "read/subjects/missing_codes.hpp"
#include "read/tables/table.hpp"

namespace spinnerfit::io {

class Column {
 public:
  /// The table must outlive the column, and keep its rows.
  Column(const Table& table, std::string_view name, const SubjectOptions& options);

  /// As the table spells it.
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool is_missing(std::size_t row) const { return cells_[row].empty(); }
  /// Whether at least half of the values that are present are numbers, or a worksheet's dates.
  [[nodiscard]] bool is_mostly_numbers() const;
  /// Whether all that are present are dates or times.
  [[nodiscard]] bool holds_dates() const;
  /// Sentences on cells that were not taken at face value.
  [[nodiscard]] const Names& notes() const { return notes_; }

  /// Refuses a word, a date, or a number whose decimal mark is in doubt. `advice` ends the message.
  void require_numbers(std::string_view advice = {}) const;
  /// A date counts days.
  [[nodiscard]] double number(std::size_t row) const;
  /// Numbers are spelled in one way, so that 1 and 1.0 are one label.
  [[nodiscard]] std::string label(std::size_t row) const;

  /// The value label of a code; anything else as it is.
  [[nodiscard]] std::string label_for(const std::string& value) const;
  /// The value labels in the order of their codes; empty if there are none.
  [[nodiscard]] Names order() const;
  /// Whether the rows that --where has set aside have a value that the others lack.
  [[nodiscard]] bool varies_with_rows_set_aside() const;

  /// Refuses the value in a row: `complaint` follows it in the message.
  [[noreturn]] void refuse_value(std::size_t row, std::string_view complaint) const;

 private:
  [[nodiscard]] CellType type(std::size_t row) const { return table_->type(row, place_); }
  [[nodiscard]] std::optional<double> parse(std::size_t row) const;
  void clear_missing_values(const Names& codes);

  const Table* table_;
  std::size_t place_;
  std::string name_;
  /// Empty where missing.
  Names cells_;
  /// Of the cells that are text, if the user or a number such as 1,234.5 has settled it.
  std::optional<char> decimal_mark_;
  Names notes_;
};

/// A level's spelling: a plain label with single spaces.
std::string level_label(std::string_view text);

}  // namespace spinnerfit::io
