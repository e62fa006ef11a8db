#include "read/tables/records.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "read/bytes/limits.hpp"
#include "read/tables/statistics_files.hpp"
#include "read/text/decode.hpp"
#include "read/text/fields.hpp"

namespace spinnerfit::io {
namespace {

bool is_blank_record(const Names& cells) {
  return std::all_of(cells.begin(), cells.end(), [](const auto& cell) { return cell.empty(); });
}

/// How many of the first records the delimiter cuts into the commonest number of cells, and out of
/// how many.
std::pair<std::size_t, std::size_t> regularity(std::string_view text, char delimiter) {
  constexpr std::size_t sample = 200;
  std::map<std::size_t, std::size_t> records_of_width;
  std::size_t best = 0;
  std::size_t seen = 0;
  try {
    while (!text.empty() && seen < sample) {
      const Names cells = take_record(text, delimiter);
      if (is_blank_record(cells) || (seen > 0 && cells[0].starts_with('#'))) continue;
      ++seen;
      if (cells.size() > 1) best = std::max(best, ++records_of_width[cells.size()]);
    }
  } catch (const InputError&) {
    // A quote that is left open; the full parse reports it if this delimiter is chosen.
    ++seen;
  }
  return {best, seen};
}

char delimiter_of_table(std::string_view text) {
  char chosen = '\n';
  std::size_t best = 0;
  // Commas come last: they also mark decimals, and then cut every row but the header alike.
  for (const char delimiter : {'\t', ';', '|', ','}) {
    const std::size_t score = regularity(text, delimiter).first;
    if (score > best + (best > 1 ? 1 : 0)) {
      best = score;
      chosen = delimiter;
    }
  }
  const auto [regular, seen] = regularity(text, any_space);
  // R's write.table quotes its header, and makes it one cell shorter than the rows. NumPy puts a
  // # before it.
  const bool all_regular =
      regular == seen || (regular + 1 == seen && (text.starts_with('"') || text.starts_with('#')));
  return all_regular && 2 * best < regular && (best == 0 || chosen == ',') ? any_space : chosen;
}

void refuse_other_formats(std::string_view bytes) {
  using Format = std::pair<std::string_view, std::string_view>;
  constexpr std::array<Format, 6> formats{{{"MATLAB 5.0 MAT", "a MAT file"},
                                           {"MATLAB 7.3 MAT", "a MAT file"},
                                           {"# Created by Octave", "a MAT file of Octave's"},
                                           {"\x89HDF", "an HDF5 file"},
                                           {"\x93NUMPY", "a NumPy array"},
                                           {"/NumWaves", "a design matrix of FSL's"}}};
  for (const auto& [start, name] : formats) {
    if (!bytes.starts_with(start)) continue;
    refuse(
        "this is {}, not a table; save its values as CSV, TSV or XLSX, under a header that names "
        "the columns",
        name);
  }
}

}  // namespace

std::string describe_origin(CellOrigin origin, const Names& files) {
  return fmt::format("line {} of {}", origin.line, files.at(origin.file));
}

std::size_t filled_cells(const TableRow& row) {
  return row.cells.size() - static_cast<std::size_t>(std::ranges::count(row.cells, ""));
}

bool may_be_comment(const TableRow& row) {
  const std::string& first = row.cells[0];
  return first.starts_with('#') && !is_spreadsheet_error(first) && !is_digits(first.substr(1));
}

Records parse_delimited(std::string_view text, char delimiter) {
  const auto count = [&](char c) {
    return static_cast<double>(std::count(text.begin(), text.end(), c));
  };
  require_memory(2 * sizeof(std::string) * (count(delimiter) + 3 * count('\n')), "the table");
  Records records;
  records.delimiter = delimiter;
  const std::string_view top = text.substr(0, text.find('\n'));
  records.quoted = text.starts_with('"') && text.substr(top.size()).starts_with("\n\"");
  const auto ends_in_space = [](std::string_view line) {
    return line.substr(0, line.find_last_not_of("\r\n") + 1).ends_with(' ');
  };
  for (std::size_t line = 1; !text.empty();) {
    const std::string_view before = text;
    Names cells =
        reading(fmt::format("line {}", line), [&] { return take_record(text, delimiter); });
    // Between spaces, only the last one shows that R has left a last cell empty.
    if (records.quoted && delimiter == any_space && !ends_in_space(top) &&
        ends_in_space(before.substr(0, before.size() - text.size())))
      cells.emplace_back();
    if (is_blank_record(cells)) {
      ++records.blanks_at_end;
    } else {
      records.rows.push_back({std::move(cells), line, {}, std::exchange(records.blanks_at_end, 0)});
    }
    line += static_cast<std::size_t>(std::count(before.data(), text.data(), '\n'));
  }
  return records;
}

Records parse_delimited(std::string_view text) {
  const char declared = take_declared_delimiter(text);
  constexpr std::size_t enough_to_judge = 1U << 22U;
  return parse_delimited(
      text, declared != 0 ? declared : delimiter_of_table(text.substr(0, enough_to_judge)));
}

std::vector<Worksheet> read_records(Bytes bytes, const std::string& sheet,
                                    const std::string& encoding) {
  if (is_zip(bytes.view)) return read_xlsx(ZipArchive(std::move(bytes)), sheet);
  refuse_other_formats(bytes.view);
  if (!sheet.empty()) refuse("--sheet is given, but this is not an XLSX file");
  std::vector<Worksheet> only(1);
  if (auto records = read_statistics_file(bytes.view, encoding)) {
    only[0].records = std::move(*records);
    return only;
  }
  Names notes;
  only[0].records = parse_delimited(decode_text(std::move(bytes), encoding, &notes).view);
  only[0].records.notes = std::move(notes);
  return only;
}

}  // namespace spinnerfit::io
