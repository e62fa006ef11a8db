#include "read/tables/region_layouts.hpp"

#include <algorithm>
#include <cmath>

#include <tuple>
#include "cohort/labels.hpp"
#include "read/text/fields.hpp"

namespace spinnerfit::io {
namespace {

std::size_t leading_numbers(const TableRow& record) {
  const auto& cells = record.cells;
  return static_cast<std::size_t>(std::find_if_not(cells.begin(), cells.end(), region_number) -
                                  cells.begin());
}

/// A row's cells as a word of n for a number and w for any other.
std::string kinds_of_cells(const TableRow& row) {
  std::string kinds;
  for (const std::string& cell : row.cells) kinds += region_number(cell) ? 'n' : 'w';
  return kinds;
}

/// The lookup tables of MRtrix3, AAL and ITK-SNAP, and those of FreeSurfer with just index and
/// name.
Names header_of_lookup_table(const Records& records) {
  const auto all_are = [&](std::string_view kinds) {
    return std::ranges::all_of(records.rows, [&](const TableRow& row) {
      return row.cells.size() == kinds.size() && kinds_of_cells(row) == kinds &&
             is_digits(row.cells[kinds.find('n')]);
    });
  };
  if (all_are("nwwnnnn")) return {"index", "short name", "name"};
  if (all_are("nnnnnnnw"))
    return {"index", "red", "green", "blue", "alpha", "shown", "mesh", "name"};
  // AAL's codes are not the matrices' places.
  const auto has_aal_code = [](const TableRow& row) { return row.cells[2].size() == 4; };
  if (records.delimiter != ',' && all_are("wwn") && std::ranges::all_of(records.rows, has_aal_code))
    return {"short name", "name", "code"};
  const auto is_indexed_name = [&](const TableRow& row) {
    return row.cells.size() > 1 && is_digits(row.cells[0]) && leading_numbers(row) == 1 &&
           (records.delimiter != any_space || row.cells.size() == 2 || region_number(row.cells[2]));
  };
  return std::ranges::all_of(records.rows, is_indexed_name) ? Names{"index", "name"} : Names();
}

/// Without the columns of signs, such as -> and ==, that only stand between the others.
Records without_signs(Records records) {
  const Names top = records.rows.empty() ? Names() : records.rows[0].cells;
  for (std::size_t j = top.size(); j-- > 0 && records.rows.size() > 1;) {
    const auto is_same_sign = [&](const TableRow& row) {
      return j < row.cells.size() && row.cells.size() > 1 && row.cells[j] == top[j];
    };
    const bool sign = simplified(top[j]).empty() && !is_one_of(top[j], {"", "-"});
    if (!sign || !std::ranges::all_of(records.rows, is_same_sign)) continue;
    for (TableRow& row : records.rows)
      row.cells.erase(row.cells.begin() + static_cast<std::ptrdiff_t>(j));
  }
  return records;
}

/// For rows that are all of one kind: the column whose words differ has the names, one that counts
/// is the index, and three others side by side are coordinates. Empty if there are no such names.
Names header_by_contents(const Records& records) {
  const std::string kinds = kinds_of_cells(records.rows[records.rows.size() / 2]);
  const auto is_alike = [&](const TableRow& row) { return kinds_of_cells(row) == kinds; };
  // Names may have spaces and numbers in them.
  const bool may_be_names =
      records.delimiter == any_space && kinds[0] == 'w' && kinds.find("nnn") == std::string::npos;
  const auto is_data = [&](const TableRow& row) {
    return row.cells.size() == kinds.size() && kinds_of_cells(row).find('n') != std::string::npos;
  };
  if (records.rows.size() < 2 || kinds.find('n') == std::string::npos || may_be_names ||
      !std::ranges::all_of(records.rows, is_data) ||
      2 * std::ranges::count_if(records.rows, is_alike) <= std::ssize(records.rows))
    return {};
  Names header;
  std::string open = kinds;
  std::size_t most = records.rows.size() / 2;
  std::optional<std::size_t> name;
  for (std::size_t j = 0; j < kinds.size(); ++j) {
    Names cells;
    for (const TableRow& row : records.rows) cells.push_back(row.cells[j]);
    std::ranges::sort(cells, natural_less);
    const bool index =
        kinds[j] == 'n' && is_counting(cells) && std::ranges::count(header, "index") == 0;
    header.push_back(index ? "index" : fmt::format("column {}", j + 1));
    if (index) open[j] = 'i';
    const auto distinct =
        static_cast<std::size_t>(std::unique(cells.begin(), cells.end()) - cells.begin());
    if (kinds[j] == 'w' && distinct > most && !is_any_number(cells[0]))
      std::tie(name, most) = std::pair(j, distinct);
  }
  if (!name) return {};
  header[*name] = "name";
  // Four or more are as likely a colour.
  const std::size_t x = open.find("nnn");
  if (x != std::string::npos && open.find("nnnn") == std::string::npos) {
    const auto is_signed_or_fraction = [&](const TableRow& row) {
      return !std::all_of(&row.cells[x], &row.cells[x + 2] + 1, is_digits);
    };
    if (std::ranges::any_of(records.rows, is_signed_or_fraction))
      std::tie(header[x], header[x + 1], header[x + 2]) = std::tuple("x", "y", "z");
  }
  return header;
}

/// Gives a header to x y z, to a lookup table and to BrainNet's x y z colour size label. False for
/// anything else.
bool add_implied_header(Records& records) {
  auto& rows = records.rows;
  if (rows.empty()) return false;
  const auto all = [&](auto test) { return std::ranges::all_of(rows, test); };
  Names header = header_of_lookup_table(records);
  if (header.size() == 3 && header[0] == "index") {
    // MRtrix3 merges the structures that share an index into one region.
    const auto same = [](const TableRow& a, const TableRow& b) { return a.cells[0] == b.cells[0]; };
    rows.erase(std::unique(rows.begin(), rows.end(), same), rows.end());
  } else if (header.empty() &&
             all([](const TableRow& row) { return kinds_of_cells(row) == "nnn"; })) {
    header = {"x", "y", "z"};
  } else if (header.empty() && all([](const TableRow& row) { return leading_numbers(row) >= 5; })) {
    header = {"x", "y", "z", "colour", "size", "name"};
    for (TableRow& row : rows) {
      for (std::size_t i = 6; i < row.cells.size(); ++i) row.cells[5] += " " + row.cells[i];
    }
    // BrainNet's "-" stands for no label.
    if (all([](const TableRow& row) { return row.cells.size() == 5 || row.cells[5] == "-"; }))
      header.pop_back();
  }
  if (const Names found = header_by_contents(records);
      header.empty() || (header.size() == 2 && std::ranges::count(found, "x") > 0))
    header = found;
  if (header.empty()) return false;
  for (TableRow& row : rows) row.cells.resize(header.size());
  rows.insert(rows.begin(), {header, 0});
  return true;
}

/// A comment that names the columns is the header, if none follows.
void drop_region_comments(Records& records) {
  auto& rows = records.rows;
  const auto data = std::ranges::find_if_not(rows, may_be_comment);
  if (data != rows.end() && records.delimiter != any_space &&
      std::ranges::any_of(data->cells, is_region_heading) && data->cells.size() > 1) {
    // Below a header, the table tells comments from names that start with #.
    rows.erase(rows.begin(), data);
    return;
  }
  if (data != rows.begin() && data != rows.end() && data->cells.size() > 1 &&
      std::ranges::none_of(data->cells, is_region_heading)) {
    Names cells = (data - 1)->cells;
    cells[0] = trimmed(cells[0].substr(1));
    if (cells[0].empty()) cells.erase(cells.begin());
    const auto headings = std::ranges::count_if(cells, is_region_heading);
    if (cells.size() == data->cells.size() && headings > 1) (data - 1)->cells = cells;
  }
  std::erase_if(rows, may_be_comment);
}

/// pandas calls columns without names 0, 1, 2, and puts nothing above its index.
void drop_counting_header(Records& records) {
  auto& rows = records.rows;
  if (rows.size() < 3) return;
  Names top = rows[0].cells;
  const bool has_index = top.size() > 1 && top[0].empty();
  if (has_index) top.erase(top.begin());
  // A list of numbers from 0 has no header.
  if (top != counting_labels(top.size(), 0) || (top.size() == 1 && rows[1].cells.back() == "1"))
    return;
  rows.erase(rows.begin());
  const auto is_indexed = [](const TableRow& row) {
    return row.cells.size() > 1 && is_digits(row.cells[0]);
  };
  if (!has_index || top.size() == 1 || !std::ranges::all_of(rows, is_indexed)) return;
  for (TableRow& row : rows) row.cells.erase(row.cells.begin());
}

Records tidied(Records records) {
  drop_region_comments(records);
  drop_counting_header(records);
  return records;
}

bool has_region_header(const Records& records) {
  const auto& rows = records.rows;
  const auto is_header = [&](const TableRow& row) {
    // In a list of "Region 1", "Region 2", ... the first word is no heading.
    return std::ranges::any_of(row.cells, is_region_heading) &&
           (records.delimiter != any_space || row.cells[0] != rows.back().cells[0]);
  };
  if (records.delimiter == any_space) return is_header(rows[0]);
  const bool wide = rows[0].cells.size() > 1 || rows.back().cells.size() > 1;
  const auto searched = rows.begin() + std::min<std::ptrdiff_t>(std::ssize(rows), wide ? 10 : 1);
  const auto has_columns = [](const TableRow& row) { return filled_cells(row) > 2; };
  const auto has_number = [](const TableRow& row) {
    return kinds_of_cells(row).find('n') != std::string::npos;
  };
  const bool words_above_numbers = rows.size() > 2 && rows[0].cells.size() > 1 &&
                                   !has_number(rows[0]) &&
                                   std::all_of(rows.begin() + 1, rows.end(), has_number);
  return words_above_numbers || (rows.size() > 1 && std::ranges::all_of(rows, has_columns)) ||
         std::any_of(rows.begin(), searched, is_header);
}

/// A worksheet's list need not start in its first column.
void drop_empty_columns_at_left(Records& records) {
  std::ptrdiff_t empty = std::ssize(records.rows[0].cells);
  for (const TableRow& row : records.rows) {
    const auto first =
        std::ranges::find_if(row.cells, [](const auto& cell) { return !cell.empty(); });
    empty = std::min(empty, first - row.cells.begin());
  }
  for (TableRow& row : records.rows) {
    if (empty == std::ssize(row.cells)) continue;
    row.cells.erase(row.cells.begin(), row.cells.begin() + empty);
    if (!row.types.empty()) row.types.erase(row.types.begin(), row.types.begin() + empty);
  }
}

}  // namespace

std::optional<double> region_number(std::string_view cell) {
  auto value = to_number(cell);
  if (!value) value = to_number(cell, ',');
  return value && std::isfinite(*value) ? value : std::nullopt;
}

bool is_region_heading(const std::string& cell) {
  return is_one_of(simplified(cell),
                   {"name", "names", "label", "labels", "region", "regions", "regionname",
                    "roiname", "roi", "parcel", "node", "labelname", "index", "x", "network"});
}

Table region_table_of(Records records, std::string_view text) {
  const Names notes = records.notes;
  const auto table_of = [&](Records found, const Names& wanted) {
    found.notes = notes;
    return Table(std::move(found), wanted);
  };
  if (text.empty() && !records.rows.empty()) drop_empty_columns_at_left(records);
  records = tidied(std::move(records));
  if (records.rows.empty()) refuse("the file lists no regions");
  // Lines of one cell above wider ones are a title.
  Records bare = records;
  const auto is_wide = [](const TableRow& row) { return filled_cells(row) > 2; };
  const auto first =
      std::ranges::find_if(bare.rows, [](const auto& row) { return filled_cells(row) > 1; });
  if (first != bare.rows.end() && std::all_of(first, bare.rows.end(), is_wide) &&
      2 * (first - bare.rows.begin()) < std::ssize(bare.rows))
    bare.rows.erase(bare.rows.begin(), first);
  bare = without_signs(std::move(bare));
  if (add_implied_header(bare)) return table_of(std::move(bare), {});
  if (!text.empty() && records.delimiter != ',' && records.delimiter != ';') {
    Records words = tidied(parse_delimited(text, any_space));
    if (add_implied_header(words)) return table_of(std::move(words), {});
  }
  if (has_region_header(records))
    return table_of(std::move(records), {"name", "index", "label", "x"});

  // A plain list: one name a line, or all on one line.
  if (records.rows.size() == 1) {
    const TableRow line = records.rows[0];
    records.rows.clear();
    for (const std::string& cell : line.cells) records.rows.push_back({{cell}, line.line});
  } else if (!text.empty()) {
    records = tidied(parse_delimited(text, '\n'));
  }
  for (TableRow& row : records.rows) row.cells.resize(1);
  records.rows.insert(records.rows.begin(), {{"name"}, 0});
  return table_of(std::move(records), {"name"});
}

}  // namespace spinnerfit::io
