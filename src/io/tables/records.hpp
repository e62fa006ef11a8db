// The cells of a delimited text file or a worksheet, before a header is known.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "io/containers/zip_archive.hpp"
#include "io/text/strings.hpp"

namespace spinnerfit::io {

struct TableRow {
  Names cells;
  /// The line or worksheet row, from 1.
  std::size_t line = 0;
};

struct Records {
  /// Without blank rows.
  std::vector<TableRow> rows;
  /// 0 for a worksheet, whose numbers do not depend on a locale.
  char delimiter = 0;
};

/// `text` is decoded. Finds the delimiter: a tab, semicolon, comma, bar or spaces.
Records parse_delimited(std::string_view text);
Records parse_delimited(std::string_view text, char delimiter);

bool is_xlsx(const ZipArchive& archive);
/// With no `sheet`, the first visible one that is not empty.
Records read_xlsx(const ZipArchive& archive, const std::string& sheet);

/// Either kind, told apart by content.
Records read_records(Bytes bytes, const std::string& sheet = {});

}  // namespace spinnerfit::io
