// The one table of subjects that all of --subjects make.
#pragma once

#include "read/read_options.hpp"
#include "read/tables/table.hpp"

namespace spinnerfit::io {

/// Tables with the same columns are stacked. Others are joined by ID, and must agree wherever both
/// have a value. `wanted` are the columns in use. Complaints and `warnings` name their file.
Table read_subject_tables(const SubjectOptions& options, const Names& wanted,
                          const std::string& encoding, Names& warnings);

}  // namespace spinnerfit::io
