#include "read/subjects/joined_table.hpp"

#include <algorithm>

#include "cohort/coding.hpp"
#include "read/subjects/column.hpp"
#include "read/subjects/id_columns.hpp"
#include "read/text/pair_names.hpp"

namespace spinnerfit::io {
namespace {

JoinedColumn joined_column(const Column& column, const Extents& rows, bool as_labels,
                           Names& warnings) {
  JoinedColumn joined{column.name()};
  if (!as_labels && column.is_mostly_numbers() && !column.holds_dates()) {
    column.require_numbers("; if the values are codes, use --categorical");
    std::vector<double> present;
    for (const std::size_t row : rows) {
      joined.numbers.push_back(column.number(row));
      if (!column.is_missing(row)) present.push_back(column.number(row));
    }
    if (auto warning = warn_of_codes(column.name(), present)) warnings.push_back(*warning);
    return joined;
  }
  PlainColumn present{column.name(), {}, {}, column.order()};
  for (const std::size_t row : rows) {
    if (!column.is_missing(row)) present.labels.push_back(column.label(row));
  }
  const Levels levels = Levels::of(present, warnings);
  for (const std::size_t row : rows) {
    const auto level = column.is_missing(row) ? std::nullopt : levels.find(column.label(row));
    joined.labels.push_back(level ? levels.names()[*level] : "");
  }
  return joined;
}

}  // namespace

void join_whole_table(const Table& table, const Extents& rows, const CohortOptions& options,
                      bool holds_edges, Dataset& dataset) {
  const auto is_among = [&](const Names& names, std::size_t place) {
    return std::ranges::any_of(names, [&](const auto& name) { return table.find(name) == place; });
  };
  const std::string& id = dataset.recipe.id_column;
  const Names id_columns = id.empty() ? Names() : id_parts(table, id);
  const Names& header = table.header();
  Names taken{"subject"};
  const auto add = [&](JoinedColumn column) {
    while (std::ranges::count(taken, column.name) > 0) column.name += '_';
    taken.push_back(column.name);
    dataset.table.push_back(std::move(column));
  };
  const auto named = holds_edges ? find_named_pairs(header) : std::nullopt;
  const auto [first_edge, end_of_edges] = numbered_run(holds_edges && !named ? header : Names());
  for (std::size_t place = 0; place < header.size(); ++place) {
    if (named ? named->pairs[place].has_value() : place >= first_edge && place < end_of_edges)
      continue;
    if (header[place].empty() || (id_columns.size() == 1 && is_among(id_columns, place))) continue;
    try {
      add(joined_column(Column(table, header[place], options.subjects), rows,
                        is_among(options.categorical, place), dataset.warnings));
    } catch (const InputError& error) {
      dataset.warnings.push_back(
          fmt::format("Column {} is left as text: {}.", in_quotes(header[place]), error.what()));
      const Names cells = table.cells(place);
      JoinedColumn text{header[place]};
      for (const std::size_t row : rows) text.labels.push_back(cells[row]);
      add(std::move(text));
    }
  }
  const std::vector<int>& people = dataset.cohort.groups;
  if (options.groups.empty() && !people.empty()) add({"person", {people.begin(), people.end()}});
}

}  // namespace spinnerfit::io
