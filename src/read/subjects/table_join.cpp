#include "read/subjects/table_join.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "read/subjects/id_columns.hpp"
#include "read/subjects/id_matching.hpp"
#include "read/subjects/row_filter.hpp"
#include "read/tables/header.hpp"
#include "read/tables/worksheets.hpp"
#include "read/text/fields.hpp"

namespace spinnerfit::io {
namespace {

/// Records that are plain, and whose cells know their origins.
using Sheet = Records;

Sheet sheet_of(const Table& table, std::size_t file, const Names& files) {
  Sheet sheet{std::vector<TableRow>(table.size() + 1), table.delimiter()};
  sheet.plain = true;
  sheet.files = files;
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const Names cells = table.cells(column);
    // pandas and R put nothing above the names of the rows, which may be the IDs.
    if (table.header()[column].empty() && (column > 0 || is_digits(cells[0]))) continue;
    sheet.rows[0].cells.push_back(table.header()[column]);
    sheet.codes.push_back(table.codes(column));
    for (std::size_t row = 0; row < table.size(); ++row) {
      TableRow& into = sheet.rows[row + 1];
      into.cells.push_back(cells[row]);
      into.types.push_back(table.type(row, column));
      into.origins.push_back({file, table.line(row)});
    }
  }
  if (sheet.codes.empty()) refuse("no column has a name");
  return sheet;
}

std::optional<std::size_t> place_in(const Sheet& sheet, const std::string& heading) {
  const Names& header = sheet.rows[0].cells;
  const auto found = std::ranges::find(header, column_key(heading), column_key);
  if (found == header.end()) return std::nullopt;
  return static_cast<std::size_t>(found - header.begin());
}

bool has_all(const Sheet& sheet, const Names& headings) {
  return std::ranges::all_of(headings,
                             [&](const auto& name) { return place_in(sheet, name).has_value(); });
}

/// Adds the columns that `into` lacks, and returns the place there of each of the other's.
Extents add_columns(Sheet& into, const Sheet& other,
                    std::optional<std::pair<std::size_t, std::size_t>> ids = {}) {
  Extents places;
  for (const std::string& heading : other.rows[0].cells) {
    const auto own = ids && ids->second == places.size() ? ids->first : place_in(into, heading);
    const bool is_free = own && std::ranges::count(places, *own) == 0;
    places.push_back(is_free ? *own : into.codes.size());
    if (!is_free) {
      into.rows[0].cells.push_back(heading);
      into.codes.emplace_back();
    }
    const ValueCodes& codes = other.codes[places.size() - 1];
    into.codes[places.back()].insert(codes.begin(), codes.end());
  }
  if (into.delimiter != other.delimiter) into.delimiter = 0;
  return places;
}

class RowMerger {
 public:
  RowMerger(const Sheet& into, Extents places, const Names& na_values)
      : into_(into), places_(std::move(places)), na_values_(na_values) {}

  /// `row` is of the sheet that is joined to, and may be empty. `keys` are known to agree.
  [[nodiscard]] TableRow merged(TableRow row, const TableRow* other,
                                const Extents& keys = {}) const {
    const CellOrigin origin = row.origins.empty() ? other->origins[0] : row.origins[0];
    const std::size_t width = into_.codes.size();
    row.cells.resize(width);
    row.types.resize(width);
    row.origins.resize(width, origin);
    for (std::size_t j = 0; other != nullptr && j < places_.size(); ++j) {
      const std::size_t place = places_[j];
      if (is_absent(row.cells[place])) {
        row.cells[place] = other->cells[j];
        row.types[place] = other->types[j];
        row.origins[place] = other->origins[j];
      } else if (!is_absent(other->cells[j]) && std::ranges::count(keys, place) == 0 &&
                 value_of(row.cells[place], place) != value_of(other->cells[j], place)) {
        refuse(
            "the tables disagree on {} for {}: it is {} on {}, but {} on {}. Correct or rename "
            "one; "
            "if the column tells scans apart, add it to --id-column",
            in_quotes(into_.rows[0].cells[place]), row.cells[keys.at(0)],
            in_quotes(row.cells[place]), describe_origin(row.origins[place], into_.files),
            in_quotes(other->cells[j]), describe_origin(other->origins[j], into_.files));
      }
    }
    return row;
  }

 private:
  [[nodiscard]] bool is_absent(const std::string& cell) const {
    return is_missing_word(cell) || std::ranges::count(na_values_, cell) > 0;
  }

  /// Alike for a label and its code, and for any spelling of a number.
  [[nodiscard]] std::string value_of(const std::string& cell, std::size_t place) const {
    const auto code = into_.codes[place].find(cell);
    const std::string& text = code == into_.codes[place].end() ? cell : code->second;
    const auto number = to_number(text) ? to_number(text) : to_number(text, ',');
    return number ? fmt::format("{}", *number) : lowered(text);
  }

  const Sheet& into_;
  Extents places_;
  const Names& na_values_;
};

Table table_of(Sheet sheet) {
  for (std::size_t row = 0; row < sheet.rows.size(); ++row) sheet.rows[row].line = row;
  return Table(std::move(sheet));
}

/// A row that both have, ID and all, stands once.
void stack_onto(Sheet& into, const Sheet& other, const SubjectOptions& options) {
  const RowMerger merger(into, add_columns(into, other), options.na_values);
  const std::vector<IdColumn> ids = id_candidates(table_of(into), {});
  std::set<Names> earlier;
  if (!options.id_column.empty() || (!ids.empty() && !ids[0].doubtful)) {
    for (const TableRow& row : into.rows) earlier.insert(row.cells);
  }
  for (const TableRow& row : std::span(other.rows).subspan(1)) {
    TableRow added = merger.merged({}, &row);
    if (!earlier.contains(added.cells)) into.rows.push_back(std::move(added));
  }
}

/// Each row's ID in one spelling, unless that would make two IDs one.
std::pair<Names, Names> comparable_ids(Names first, Names second) {
  const auto keys_of = [](Names ids) {
    for (std::string& id : ids) id = id_key(id);
    return ids;
  };
  const auto distinct = [](const Names& ids) { return std::set(ids.begin(), ids.end()).size(); };
  std::pair keys{keys_of(first), keys_of(second)};
  if (distinct(keys.first) == distinct(first) && distinct(keys.second) == distinct(second))
    return keys;
  return {std::move(first), std::move(second)};
}

/// The column of IDs in each: those that share most IDs, unless the user has named it.
std::pair<std::size_t, std::size_t> id_places(const Table& first, const Table& second,
                                              const std::string& named, bool may_be_apart) {
  const auto candidates = [&](const Table& table) {
    const bool has_named = !named.empty() && table.find(named);
    return has_named ? std::vector{named_ids(table, named)} : id_candidates(table, {});
  };
  std::optional<std::pair<std::size_t, std::size_t>> best;
  std::size_t most = 0;
  for (const IdColumn& own : candidates(first)) {
    for (const IdColumn& other : candidates(second)) {
      const auto [a, b] = comparable_ids(own.ids, other.ids);
      const std::set<std::string> known(a.begin(), a.end());
      std::set<std::string> shared;
      for (const std::string& id : b) {
        if (!id.empty() && known.contains(id)) shared.insert(id);
      }
      const bool alike = column_key(own.name) == column_key(other.name);
      // Sites or groups that both tables have are no IDs.
      if (own.doubtful && other.doubtful && own.name != named) continue;
      if (shared.size() > most || (!best && alike && may_be_apart))
        best = {first.column(own.name), second.column(other.name)};
      most = std::max(most, shared.size());
    }
  }
  if (best) return *best;
  refuse(
      "its columns are not those of the table before it, so it must be joined by ID, but the two "
      "have no IDs in common; name their column with --id-column. Its columns are: {}",
      listed(second.header(), 30));
}

/// Rows that only the later table has come last. One row may serve several visits.
void join_onto(Sheet& into, const Sheet& other, const SubjectOptions& options,
               const Names& wanted) {
  const Table first = table_of(into);
  const Table second = table_of(other);
  Names parts = options.id_column.empty() ? Names{""} : id_parts(first, options.id_column);
  const auto ids = id_places(first, second, parts[0], has_all(other, wanted));
  auto [own_keys, other_keys] =
      comparable_ids(plain_ids(first.cells(ids.first)), plain_ids(second.cells(ids.second)));
  const auto repeats = [](Names keys) {
    std::erase(keys, "");
    return first_repeat(keys).has_value();
  };
  parts.erase(parts.begin());
  if (repeats(own_keys) || repeats(other_keys)) {
    for (const std::string& column : columns_of_conditions(options.where)) parts.push_back(column);
  }
  Extents keys{ids.first};
  for (const std::string& part : parts) {
    if (!first.find(part) || !second.find(part)) continue;
    keys.push_back(first.column(part));
    const auto [a, b] =
        comparable_ids(named_ids(first, part, true).ids, named_ids(second, part, true).ids);
    for (std::size_t i = 0; i < a.size(); ++i)
      own_keys[i] += own_keys[i].empty() ? "" : '\t' + a[i];
    for (std::size_t i = 0; i < b.size(); ++i)
      other_keys[i] += other_keys[i].empty() ? "" : '\t' + b[i];
  }
  std::multimap<std::string, std::size_t> partners;
  for (std::size_t i = 0; i < other_keys.size(); ++i) {
    if (!other_keys[i].empty()) partners.emplace(other_keys[i], i + 1);
  }

  const bool keeps_name = std::ranges::count(wanted, other.rows[0].cells[ids.second]) > 0;
  const RowMerger merger(into,
                         add_columns(into, other, keeps_name ? std::nullopt : std::optional(ids)),
                         options.na_values);
  std::vector<TableRow> rows{into.rows[0]};
  std::vector<bool> used(other.rows.size());
  for (std::size_t i = 0; i < own_keys.size(); ++i) {
    const auto [begin, end] = partners.equal_range(own_keys[i]);
    if (begin == end) rows.push_back(merger.merged(into.rows[i + 1], nullptr));
    for (auto partner = begin; partner != end; ++partner) {
      if (used[partner->second] && std::next(begin) != end) {
        refuse(
            "both tables have the ID {} more than once; name the columns that tell its rows apart, "
            "as in --id-column subject,visit",
            in_quotes(into.rows[i + 1].cells[ids.first]));
      }
      used[partner->second] = true;
      rows.push_back(merger.merged(into.rows[i + 1], &other.rows[partner->second], keys));
    }
  }
  for (std::size_t row = 1; row < other.rows.size(); ++row) {
    if (used[row]) continue;
    TableRow& added = rows.emplace_back(merger.merged({}, &other.rows[row]));
    added.cells[ids.first] = other.rows[row].cells[ids.second];
    ++into.added;
  }
  into.rows = std::move(rows);
}

}  // namespace

Table read_subject_tables(const SubjectOptions& options, const Names& wanted,
                          const std::string& encoding, Names& warnings) {
  const Names& paths = options.paths;
  bool sheet_used = options.sheet.empty();
  const auto read = [&](const std::string& path) {
    Table table = reading(path, [&] {
      Bytes bytes = load_bytes(path);
      const bool has_sheets = is_zip(bytes.view) || (&path == &paths.back() && !sheet_used);
      sheet_used = sheet_used || has_sheets;
      return read_table(std::move(bytes), has_sheets ? options.sheet : "", wanted, encoding,
                        paths.size() > 1);
    });
    for (const std::string& note : table.notes())
      warnings.push_back(fmt::format("{}: {}", path, note));
    return table;
  };
  if (paths.size() == 1) return read(paths[0]);

  std::vector<Sheet> kinds;
  for (std::size_t file = 0; file < paths.size(); ++file) {
    const Table table = read(paths[file]);
    Sheet sheet = reading(paths[file], [&] { return sheet_of(table, file, paths); });
    const auto same = std::ranges::find_if(kinds, [&](const Sheet& kind) {
      return has_all(kind, sheet.rows[0].cells) && has_all(sheet, kind.rows[0].cells);
    });
    if (same == kinds.end()) {
      kinds.push_back(std::move(sheet));
    } else {
      stack_onto(*same, sheet, options);
    }
  }
  for (const Sheet& other : std::span(kinds).subspan(1)) {
    reading(paths[other.rows[1].origins[0].file],
            [&] { join_onto(kinds[0], other, options, wanted); });
  }
  return table_of(std::move(kinds[0]));
}

}  // namespace spinnerfit::io
