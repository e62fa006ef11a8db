// All columns of the table of subjects, for programs that choose among them later.
#pragma once

#include "cohort/dataset.hpp"
#include "read/containers/array.hpp"
#include "read/read_options.hpp"
#include "read/tables/table.hpp"

namespace spinnerfit::io {

/// Fills the dataset's `table` from these rows, each column as a covariate would be read. One that
/// would be refused stays as text, with a warning.
/// A table that `holds_edges` is the matrices' file too, and is joined without them.
void join_whole_table(const Table& table, const Extents& rows, const CohortOptions& options,
                      bool holds_edges, Dataset& dataset);

}  // namespace spinnerfit::io
