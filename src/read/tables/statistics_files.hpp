// The data files of SPSS, Stata and SAS, through ReadStat.
#pragma once

#include <optional>

#include "read/tables/records.hpp"

namespace spinnerfit::io {

/// Nothing for a file of another format. Values that the file declares missing are blank, and those
/// of a column that is mostly labelled are their labels. `encoding` replaces the file's own.
std::optional<Records> read_statistics_file(std::string_view bytes, const std::string& encoding);

}  // namespace spinnerfit::io
