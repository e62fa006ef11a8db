#include "read/subjects/row_filter.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "cohort/coding.hpp"
#include "read/subjects/column.hpp"
#include "read/text/dates.hpp"
#include "read/text/fields.hpp"

namespace spinnerfit::io {
namespace {

struct Condition {
  std::string text;
  std::string column;
  std::string relation;
  std::string value;

  [[nodiscard]] bool is_limit() const { return relation[0] == '<' || relation[0] == '>'; }
};

Condition parse_condition(const std::string& text) {
  std::size_t start = text.find_first_of("=<>");
  if (start != std::string::npos && start > 0 && text.substr(start - 1, 2) == "!=") --start;
  if (start == std::string::npos || trimmed(text.substr(0, start)).empty()) {
    refuse(
        "--where needs a column, one of = != < <= > >=, and a value, but got {}. In a shell, put "
        "quotes around it, as in --where 'motion<0.2'",
        in_quotes(text));
  }
  const std::size_t length = text[start + 1] == '=' ? 2 : 1;
  std::string value = level_label(text.substr(start + length));
  if (value.size() > 1 && value.front() == value.back() && (value[0] == '"' || value[0] == '\''))
    value = value.substr(1, value.size() - 2);
  return {text, std::string(trimmed(text.substr(0, start))), text.substr(start, length), value};
}

/// As a column's label, lowered. Empty for a missing value.
std::string key_of_value(const std::string& value) {
  if (is_missing_word(value)) return {};
  const auto number = value.size() > 15 && is_digits(value) ? std::nullopt : to_number(value);
  return lowered(number && std::isfinite(*number) ? label_of(*number) : value);
}

std::vector<bool> rows_with_value(const Column& column, std::size_t rows,
                                  const Condition& condition, Names& warnings) {
  Names keys;
  std::set<std::string> labels;
  for (std::size_t row = 0; row < rows; ++row) {
    keys.push_back(lowered(column.label(row)));
    if (!column.is_missing(row)) labels.insert(column.label(row));
  }
  const auto occurs = [&](const std::string& value) {
    return std::ranges::count(keys, key_of_value(value)) > 0;
  };
  Names values{condition.value};
  std::string_view list = condition.value;
  if (const auto decimal = to_number(list, ','); decimal && occurs(label_of(*decimal))) {
    values = {label_of(*decimal)};
  } else if (!occurs(condition.value)) {
    values = take_record(list, ',');
  }
  std::set<std::string> wanted;
  for (const std::string& given : values) {
    const std::string value = column.label_for(given);
    wanted.insert(key_of_value(value));
    if (occurs(value) || key_of_value(value).empty()) continue;
    const std::string absent = fmt::format(
        "--where {}: no row has {} in column {}, whose values are {}", condition.text,
        in_quotes(value), in_quotes(column.name()), listed({labels.begin(), labels.end()}, 12));
    if (condition.relation != "!=" && values.size() == 1) throw InputError(absent);
    warnings.push_back(absent + ".");
  }
  std::vector<bool> chosen;
  for (const std::string& key : keys)
    chosen.push_back(wanted.contains(key) != (condition.relation == "!="));
  return chosen;
}

std::vector<bool> rows_within_limit(const Column& column, std::size_t rows,
                                    const Condition& condition, Names& warnings) {
  const std::string& value = condition.value;
  const bool dates = column.holds_dates();
  auto limit = dates ? days_of(value) : to_number(value);
  if (!limit && !dates && !has_thousands(value, ',')) limit = to_number(value, ',');
  if (!limit || std::isnan(*limit)) {
    refuse("--where {}: {} is not {}", condition.text, in_quotes(value),
           dates ? "a date such as 2021-03-04" : "a plain number");
  }
  if (!dates) column.require_numbers();
  std::vector<bool> chosen(rows);
  std::vector<double> numbers;
  for (std::size_t row = 0; row < rows; ++row) {
    if (column.is_missing(row)) continue;
    const double number = numbers.emplace_back(column.number(row));
    chosen[row] = number == *limit ? condition.relation.ends_with('=')
                                   : (number < *limit) == (condition.relation[0] == '<');
  }
  if (numbers.size() < rows) {
    warnings.push_back(fmt::format("--where {} also leaves out {} with no value for {}.",
                                   condition.text, counted(rows - numbers.size(), "row"),
                                   column.name()));
  }
  if (auto warning = warn_of_codes(column.name(), numbers)) warnings.push_back(std::move(*warning));
  return chosen;
}

}  // namespace

Names columns_of_conditions(const Names& where) {
  Names columns;
  for (const std::string& text : where) columns.push_back(parse_condition(text).column);
  return columns;
}

void choose_rows(Table& table, const SubjectOptions& options, Names& warnings) {
  // Limits come last, so that a word in a row that is not wanted does no harm.
  for (const bool limits : {false, true}) {
    for (const std::string& text : options.where) {
      const Condition condition = parse_condition(text);
      if (condition.is_limit() != limits) continue;
      const Column column(table, condition.column, options);
      warnings.insert(warnings.end(), column.notes().begin(), column.notes().end());
      table.keep(limits ? rows_within_limit(column, table.size(), condition, warnings)
                        : rows_with_value(column, table.size(), condition, warnings));
      if (table.size() == 0) refuse("no row is left after --where {}", text);
    }
  }
}

}  // namespace spinnerfit::io
