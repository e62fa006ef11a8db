#include "read/subjects/column.hpp"

#include <algorithm>
#include <cmath>

#include <set>
#include "cohort/coding.hpp"
#include "read/text/dates.hpp"
#include "read/text/unicode.hpp"

namespace spinnerfit::io {
namespace {

char other_mark(char mark) { return mark == '.' ? ',' : '.'; }

/// A worksheet's numbers have no spelling, so they say nothing of the decimal mark.
Names text_cells(const Table& table, std::size_t column) {
  Names cells = table.cells(column);
  for (std::size_t row = 0; row < cells.size(); ++row) {
    if (table.type(row, column) != CellType::text) cells[row].clear();
  }
  return cells;
}

/// Whether some cell is a number in which this mark can only be the decimal one.
bool proves_decimal_mark(const Names& cells, char mark) {
  return std::ranges::any_of(cells, [&](const std::string& cell) {
    return cell.find(mark) != std::string::npos && to_number(cell, mark) &&
           !has_thousands(cell, mark);
  });
}

/// The decimal mark that goes with a number such as 1,243.12 or 1.000.000.
std::optional<char> mark_beside_thousands(const Names& cells) {
  for (const std::string& cell : cells) {
    if (to_number(cell) || to_number(cell, ',')) continue;
    for (const char mark : {'.', ','}) {
      if (has_thousands(cell, other_mark(mark))) return mark;
    }
  }
  return std::nullopt;
}

bool table_proves_decimal_mark(const Table& table, char mark) {
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    if (proves_decimal_mark(text_cells(table, column), mark)) return true;
  }
  return false;
}

/// The column's own evidence counts first, then the other columns', then the delimiter's.
char likely_decimal_mark(const Table& table, const Names& cells) {
  for (const char mark : {'.', ','}) {
    if (proves_decimal_mark(cells, mark)) return mark;
  }
  if (table.delimiter() == 0 || table.delimiter() == ',') return '.';
  for (const char mark : {',', '.'}) {
    if (table_proves_decimal_mark(table, mark)) return mark;
  }
  return table.delimiter() == ';' ? ',' : '.';
}

}  // namespace

std::string level_label(std::string_view text) {
  std::string label = plain_label(text);
  const auto both_spaces = [](char a, char b) { return a == ' ' && b == ' '; };
  label.erase(std::unique(label.begin(), label.end(), both_spaces), label.end());
  return label;
}

Column::Column(const Table& table, std::string_view name, const SubjectOptions& options)
    : table_(&table),
      place_(table.column(name)),
      name_(table.header()[place_]),
      cells_(table.cells(place_)) {
  const Names texts = text_cells(table, place_);
  decimal_mark_ = mark_beside_thousands(texts);
  if (options.decimal_mark) {
    const char mark = options.decimal_mark == DecimalMark::point ? '.' : ',';
    const char other = other_mark(mark);
    const auto grouped = std::ranges::find_if(
        texts, [&](const std::string& cell) { return has_thousands(cell, other); });
    if (grouped != texts.end() && decimal_mark_ != mark &&
        table_proves_decimal_mark(table, other) && !table_proves_decimal_mark(table, mark)) {
      notes_.push_back(fmt::format(
          "Because of --decimal, the '{}' of {} in column {} separates thousands, though it marks "
          "decimals elsewhere in the table.",
          other, in_quotes(*grouped), in_quotes(name_)));
    }
    decimal_mark_ = mark;
  }
  clear_missing_values(options.na_values);
}

void Column::clear_missing_values(const Names& codes) {
  Names errors;
  for (std::size_t row = 0; row < cells_.size(); ++row) {
    std::string& cell = cells_[row];
    if (type(row) == CellType::formula) refuse_value(row, "has no value");
    const auto is_code = [&](const std::string& code) {
      return lowered(level_label(cell)) == lowered(level_label(code)) ||
             (to_number(code) && to_number(code) == parse(row));
    };
    const bool declared = std::ranges::any_of(codes, is_code);
    const bool error = type(row) == CellType::error;
    if (error && !declared)
      errors.push_back(fmt::format("{} on {}", cell, table_->place(row, place_)));
    if (declared || error || is_missing_word(cell)) cell.clear();
  }
  if (errors.empty()) return;
  notes_.push_back(fmt::format("Column {} has a spreadsheet's errors, which count as missing: {}.",
                               in_quotes(name_), listed(errors)));
}

std::optional<double> Column::parse(std::size_t row) const {
  const std::string& text = cells_[row];
  if (const auto code = table_->codes(place_).find(text); code != table_->codes(place_).end())
    return to_number(code->second);
  if (type(row) == CellType::number) return to_number(text);
  if (decimal_mark_) {
    if (const auto value = to_grouped_number(text, *decimal_mark_)) return value;
  }
  for (const char mark : {'.', ','}) {
    if (const auto value = to_number(text, mark)) return value;
  }
  const auto value = to_grouped_number(text, '.');
  return value ? value : to_grouped_number(text, ',');
}

bool Column::is_mostly_numbers() const {
  if (!table_->codes(place_).empty()) return false;
  std::ptrdiff_t balance = 0;
  bool any_number = false;
  for (std::size_t row = 0; row < cells_.size(); ++row) {
    const std::string& cell = cells_[row];
    // Marks such as . and <5 stand among numbers, and are no sign of a factor.
    if (std::ranges::none_of(cell, is_letter) &&
        (std::ranges::none_of(cell, is_digit) || cell[0] == '<' || cell[0] == '>')) {
      continue;
    }
    const bool numeric = parse(row) || type(row) == CellType::date;
    any_number = any_number || numeric;
    balance += numeric ? 1 : -1;
  }
  return balance >= 0 && any_number;
}

bool Column::holds_dates() const {
  const auto is_date = [](const std::string& cell) { return days_of(cell).has_value(); };
  return std::ranges::any_of(cells_, is_date) && std::ranges::all_of(cells_, [&](const auto& cell) {
           return cell.empty() || is_date(cell);
         });
}

void Column::require_numbers(std::string_view advice) const {
  Names texts = text_cells(*table_, place_);
  for (std::size_t row = 0; row < cells_.size(); ++row) {
    if (is_missing(row)) texts[row].clear();
  }
  const char other =
      other_mark(decimal_mark_ ? *decimal_mark_ : likely_decimal_mark(*table_, texts));
  const bool contradicted = proves_decimal_mark(texts, other);
  for (std::size_t row = 0; row < cells_.size(); ++row) {
    if (is_missing(row)) continue;
    if (has_thousands(texts[row], other) && to_number(texts[row], other)) {
      if (!decimal_mark_) {
        refuse_value(row,
                     "may have a separator of thousands; settle it with --decimal point or comma");
      }
      if (contradicted) {
        refuse_value(row, fmt::format("would count thousands, but '{}' marks decimals elsewhere in "
                                      "the column; check --decimal, and write its numbers alike",
                                      other));
      }
    }
    if (type(row) == CellType::date) {
      refuse_value(row,
                   "is a date or a time, not a number; a spreadsheet makes one of what is typed as "
                   "4.5 or 3-4. Format the cell as a number and type it again");
    }
    const auto value = parse(row);
    if (!value) {
      refuse_value(
          row,
          fmt::format("is not a number. If it stands for a missing value, add it to --na-values{}",
                      advice));
    }
    if (!std::isfinite(*value)) refuse_value(row, "is not finite");
  }
}

double Column::number(std::size_t row) const {
  const auto value = parse(row);
  return value ? *value : days_of(cells_[row]).value_or(std::nan(""));
}

std::string Column::label_for(const std::string& value) const {
  for (const auto& [label, code] : table_->codes(place_)) {
    if (code == value && !table_->codes(place_).contains(value)) return level_label(label);
  }
  return value;
}

bool Column::varies_with_rows_set_aside() const {
  const std::set<std::string> kept(cells_.begin(), cells_.end());
  return std::ranges::any_of(table_->cells_set_aside(place_), [&](const std::string& cell) {
    return !is_missing_word(cell) && !kept.contains(cell);
  });
}

Names Column::order() const {
  std::multimap<double, std::string> by_code;
  for (const auto& [label, code] : table_->codes(place_))
    by_code.emplace(to_number(code).value_or(0), level_label(label));
  Names labels;
  for (const auto& [code, label] : by_code) labels.push_back(label);
  return labels;
}

std::string Column::label(std::size_t row) const {
  if (table_->codes(place_).contains(cells_[row])) return level_label(cells_[row]);
  // A table without labels may have been stacked on one with them.
  if (std::string own = label_for(cells_[row]); own != cells_[row]) return own;
  // Long runs of digits are IDs, which a double would round.
  const auto value = cells_[row].size() > 15 && is_digits(cells_[row]) ? std::nullopt : parse(row);
  return value && std::isfinite(*value) ? label_of(*value) : level_label(cells_[row]);
}

void Column::refuse_value(std::size_t row, std::string_view complaint) const {
  refuse("{}, column {}: {} {}", table_->place(row, place_), in_quotes(name_),
         in_quotes(cells_[row]), complaint);
}

}  // namespace spinnerfit::io
