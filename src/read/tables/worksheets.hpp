// Which worksheet of a workbook is meant.
#pragma once

#include "read/tables/table.hpp"

namespace spinnerfit::io {

/// A text file's table, or a workbook's. With no `sheet`, that is the only worksheet that has the
/// `wanted` columns, or `partly` has them.
Table read_table(Bytes bytes, const std::string& sheet, const Names& wanted,
                 const std::string& encoding = {}, bool partly = false);

/// Refuses several, offering `option` to choose among them.
Records only_worksheet(std::vector<Worksheet> sheets, std::string_view option);

}  // namespace spinnerfit::io
