// The IDs that files hold beside their matrices, found by comparing each list with the table.
#pragma once

#include "read/subjects/id_columns.hpp"
#include "read/subjects/roster.hpp"

namespace spinnerfit::io {

/// The columns that may hold the matrices' IDs, the likeliest first.
std::vector<IdColumn> id_columns_for(const Table& table, const IdChoice& choice);

/// The table must outlive the test.
SubjectTest subject_test(const Table& table, const IdChoice& choice);

struct DeclaredIds {
  /// One for each matrix; empty if there are none.
  Names names;
  /// They match no column, and may mean something else.
  bool doubtful = false;
  /// The table's column that they match, if it is not among `id_columns_for`.
  std::optional<IdColumn> column{};
};

DeclaredIds ids_of_stack(const Table& table, const IdChoice& choice, const Stack& stack);

/// For one file a subject: a value in each that is one of the table's IDs. Empty if there is none.
Names ids_within_files(const Table& table, const IdChoice& choice, const MatrixSource& source);

/// Before a stack goes by row order: refuses or warns if one of its lists speaks against that.
/// `places` has each row's matrix, or is empty if the counts differ.
void check_lists_against_order(const Table& table, const IdChoice& choice,
                               const MatrixSource& source, const Extents& places, Names& warnings);

}  // namespace spinnerfit::io
