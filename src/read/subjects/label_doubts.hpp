// Labels that may be missing values, and numbers that may be labels.
#pragma once

#include "cohort/coding.hpp"
#include "read/containers/array.hpp"
#include "read/subjects/column.hpp"

namespace spinnerfit::io {

/// A code for a missing value would otherwise be a site, a family or a class.
void warn_of_missing_labels(const Column& column, const Extents& rows, Names& warnings);

/// A few whole numbers, each of many subjects, may be sites. Ages and years of school are told from
/// those by starting neither at 0 or 1 nor in the hundreds.
void warn_of_numbered_levels(const PlainColumn& column, Names& warnings);

}  // namespace spinnerfit::io
