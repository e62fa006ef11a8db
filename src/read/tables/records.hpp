// The cells of a delimited text file or a worksheet, before a header is known.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <map>
#include "read/containers/zip_archive.hpp"
#include "read/text/strings.hpp"

namespace spinnerfit::io {

/// What a worksheet says that a cell is. A `formula` has no value yet. A number's text has a
/// decimal point, and a date's is that of `date_text` or `time_text`.
enum class CellType : char { text, number, date, error, formula };

/// Where a cell of a table that was put together from several files came from.
struct CellOrigin {
  std::size_t file = 0;
  std::size_t line = 0;
};

/// Such as "line 4 of sites.csv".
std::string describe_origin(CellOrigin origin, const Names& files);

/// The code behind each label of a column.
using ValueCodes = std::map<std::string, std::string>;

struct TableRow {
  Names cells;
  /// The line or worksheet row, from 1.
  std::size_t line = 0;
  /// One for each cell of a worksheet; empty for a text file.
  std::vector<CellType> types{};
  /// The blank rows directly above it.
  std::size_t blanks = 0;
  /// One for each cell, or none.
  std::vector<CellOrigin> origins{};
};

std::size_t filled_cells(const TableRow& row);
/// Starts with a # that is no part of an error value or of an ID such as #12.
bool may_be_comment(const TableRow& row);

struct Records {
  /// Without blank rows.
  std::vector<TableRow> rows;
  /// 0 for a worksheet, whose numbers do not depend on a locale.
  char delimiter = 0;
  /// Sentences on what is in doubt, such as hidden rows or the code page.
  Names notes{};
  std::size_t blanks_at_end = 0;
  /// How far a worksheet says that it reaches, blank cells included; from 1.
  std::size_t last_line = 0;
  std::size_t last_column = 0;
  /// The first two lines start with a quote, as R writes them.
  bool quoted = false;
  /// The first row is known to be the header, and every other to be data.
  bool plain = false;
  /// For each column, if the file has value labels.
  std::vector<ValueCodes> codes{};
  /// Of several that were joined: their names, and the last rows, which the first does not have.
  Names files{};
  std::size_t added = 0;
};

/// `text` is decoded. Finds the delimiter: a tab, semicolon, comma, bar or spaces.
Records parse_delimited(std::string_view text);
Records parse_delimited(std::string_view text, char delimiter);

struct Worksheet {
  std::string name;
  Records records;
};

bool is_xlsx(const ZipArchive& archive);
/// The one called `sheet`, or else every visible one that is not empty. There is at least one.
std::vector<Worksheet> read_xlsx(const ZipArchive& archive, const std::string& sheet);

/// The records of a text file or a statistics package's, or those of a workbook's worksheets. Names
/// the formats that are often mistaken for tables. `encoding` is as for `decode_text`.
std::vector<Worksheet> read_records(Bytes bytes, const std::string& sheet,
                                    const std::string& encoding);

}  // namespace spinnerfit::io
