#include "read/tables/table.hpp"

#include <algorithm>
#include <map>

#include "cohort/labels.hpp"
#include "read/tables/header.hpp"
#include "read/tables/stray_rows.hpp"

namespace spinnerfit::io {
namespace {

Names cells_of_rows(const std::vector<TableRow>& rows, std::size_t column) {
  Names values;
  values.reserve(rows.size());
  for (const TableRow& row : rows) values.push_back(row.cells[column]);
  return values;
}

}  // namespace

Table::Table(Records records, const Names& wanted)
    : blanks_at_end_(records.blanks_at_end),
      delimiter_(records.delimiter),
      notes_(std::move(records.notes)),
      codes_(std::move(records.codes)),
      files_(std::move(records.files)) {
  if (records.rows.empty()) refuse("the table is empty");
  if (records.added > 0) first_added_line_ = records.rows[records.rows.size() - records.added].line;
  Header found =
      records.plain ? Header{records.rows[0].cells, {}, 0} : find_header(records.rows, wanted);
  header_ = std::move(found.names);
  full_names_ = std::move(found.full_names);
  const std::size_t header_line = records.rows[found.row].line;
  if (delimiter_ == ' ' && header_.size() > 1 && header_[0] == "#" &&
      records.rows.back().cells.size() < header_.size()) {
    header_.erase(header_.begin());
  }
  rows_ = std::move(records.rows);
  rows_.erase(rows_.begin(), rows_.begin() + static_cast<std::ptrdiff_t>(found.row) + 1);
  const std::size_t header_cells = header_.size();
  Names named = header_;
  while (named.size() > 1 && named.back().empty()) named.pop_back();
  if (!records.plain) drop_stray_rows(named, rows_, notes_);
  if (rows_.empty()) refuse("the table has no rows below its header");
  if (!records.plain) mend_widths(header_line, header_cells, records.quoted, wanted);
  codes_.resize(header_.size());
  if (full_names_.size() != header_cells || header_.size() > header_cells) full_names_.clear();
  full_names_.resize(header_.size());
}

/// Every row has one cell more than the header. R's write.table puts none above the row names, but
/// a blank last cell may also come from a delimiter that ends each line.
bool Table::starts_with_row_names(bool quoted, const Names& wanted) {
  if (first_repeat(cells(0))) return false;
  if (quoted) return true;
  // With commas, the extra cell is more likely half of a number.
  if (std::ranges::any_of(cells(header_.size()), [](const auto& cell) { return !cell.empty(); }))
    return delimiter_ != ',';
  const bool counted_rows = is_counting(cells(0));
  const Names second = cells(1);
  const bool then_ids = !first_repeat(second) && std::ranges::none_of(second, is_any_number);
  if (std::ranges::count(wanted, column_key(header_.back()), column_key) > 0) return false;
  const std::string first = simplified(header_[0]);
  const bool heads_ids =
      first.ends_with("id") || first.starts_with("sub") || first.starts_with("participant");
  if (heads_ids && (!counted_rows || !is_distinct_integers(second)))
    return counted_rows && then_ids;
  notes_.push_back(fmt::format(
      "Each row has a blank cell more than the header, so {} was taken to head {}. If R wrote "
      "these as row names, every name is one column off: save it with row.names = FALSE.",
      in_quotes(header_[0]), listed(cells(0), 3)));
  return false;
}

void Table::mend_widths(std::size_t header_line, std::size_t header_cells, bool quoted,
                        const Names& wanted) {
  const auto one_longer = [&](const TableRow& row) {
    return row.cells.size() == header_.size() + 1;
  };
  if (header_.size() == 1 && delimiter_ == ',') {
    // One column, whose commas mark decimals.
    delimiter_ = '\n';
    for (TableRow& row : rows_) {
      if (one_longer(row) && to_number(row.cells[0] + "." + row.cells[1])) {
        row.cells = {row.cells[0] + "," + row.cells[1]};
      }
    }
  }
  const auto ends_blank = [](const TableRow& row) { return row.cells.back().empty(); };
  if (std::ranges::all_of(rows_, one_longer) && starts_with_row_names(quoted, wanted))
    header_.insert(header_.begin(), "");

  while (header_.size() > 1 && header_.back().empty()) header_.pop_back();
  const std::size_t declared = std::max(header_.size(), header_cells);
  for (TableRow& row : rows_) {
    while (row.cells.size() > declared && ends_blank(row)) row.cells.pop_back();
    if (row.cells.size() < header_.size() || row.cells.size() > declared) {
      refuse(
          "line {} has {}, but the header on line {} has {}; look for a stray or missing delimiter",
          row.line, counted(row.cells.size(), "cell"), header_line, header_.size());
    }
  }
}

std::string Table::place(std::size_t row, std::size_t column) const {
  if (!files_.empty()) return describe_origin(rows_[row].origins[column], files_);
  return fmt::format("line {}", line(row));
}

Names Table::cells(std::size_t column) const { return cells_of_rows(rows_, column); }

Names Table::cells_set_aside(std::size_t column) const { return cells_of_rows(set_aside_, column); }

CellType Table::type(std::size_t row, std::size_t column) const {
  const std::vector<CellType>& types = rows_[row].types;
  if (column < types.size() && types[column] != CellType::text) return types[column];
  // An error value outlives the saving of its worksheet as text.
  const std::string& cell = rows_[row].cells[column];
  const bool error = (is_spreadsheet_error(cell) && cell.find(' ') == std::string::npos) ||
                     (cell.starts_with("Err:") && is_digits(cell.substr(4)));
  return error ? CellType::error : CellType::text;
}

std::optional<std::size_t> Table::find(std::string_view name) const {
  const std::string key = column_key(name);
  for (const Names* names : {&header_, &full_names_}) {
    for (const bool exact : {true, false}) {
      std::optional<std::size_t> found;
      for (std::size_t i = 0; i < names->size(); ++i) {
        if (exact ? (*names)[i] != trimmed(name) : column_key((*names)[i]) != key) continue;
        if (found)
          refuse("columns {} and {} are both called {}", *found + 1, i + 1, in_quotes(name));
        found = i;
      }
      if (found) return found;
    }
  }
  return std::nullopt;
}

std::size_t Table::column(std::string_view name) const {
  if (const auto found = find(name)) return *found;
  std::size_t numbers = 0;
  for (std::size_t i = 0; i < header_.size(); ++i)
    numbers += is_any_number(header_[i]) && is_any_number(rows_[0].cells[i]) ? 1U : 0U;
  if (3 * numbers >= header_.size()) {
    refuse(
        "there is no column {}: the table seems to have no header, since its first row holds "
        "numbers ({}), as in a design matrix. Add a line that names the columns",
        in_quotes(name), listed(header_, 5));
  }
  std::string notes;
  for (const std::string& note : notes_) notes += ". " + note.substr(0, note.size() - 1);
  refuse("there is no column {}; did you mean {}? The columns are: {}{}", in_quotes(name),
         in_quotes(nearest_name(header_, name)), listed(header_, 30), notes);
}

void Table::keep(const std::vector<bool>& chosen) {
  std::vector<TableRow> kept;
  for (std::size_t row = 0; row < rows_.size(); ++row)
    (chosen[row] ? kept : set_aside_).push_back(std::move(rows_[row]));
  rows_ = std::move(kept);
}

std::optional<std::vector<std::size_t>> Table::places_among(std::size_t count,
                                                            bool with_blanks) const {
  // By line: whether the row is chosen, and the blank rows above it.
  std::map<std::size_t, std::pair<bool, std::size_t>> all;
  for (const TableRow& row : rows_) all[row.line] = {true, row.blanks};
  if (count != rows_.size()) {
    for (const TableRow& row : set_aside_) all[row.line] = {false, row.blanks};
  }
  if (count < all.size()) all.erase(all.lower_bound(first_added_line_), all.end());
  const bool blanks_count = with_blanks && count > all.size();
  std::vector<std::size_t> places;
  std::size_t next = 0;
  for (const auto& [line, row] : all) {
    next += blanks_count ? std::min(row.second, count) : 0;
    if (row.first) places.push_back(next);
    ++next;
  }
  if (next <= count && count <= next + (blanks_count ? blanks_at_end_ : 0)) return places;
  return std::nullopt;
}

}  // namespace spinnerfit::io
