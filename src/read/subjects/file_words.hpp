// The parts of the files' names that the table of subjects accounts for.
#pragma once

#include "read/subjects/roster.hpp"

namespace spinnerfit::io {

/// Warns if the members' files differ in anything that is neither an ID nor in their rows. `table`
/// may be null.
void warn_of_unexplained_names(const Table* table, const MatrixSource& source, Roster& roster);

}  // namespace spinnerfit::io
