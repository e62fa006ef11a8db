// Conversions of the values that matio has read.
#pragma once

#include <matio.h>

#include <memory>
#include <string>
#include <vector>

#include "read/containers/array.hpp"

namespace spinnerfit::io {

/// A variable, or a part of one that keeps the whole alive.
using MatValue = std::shared_ptr<matvar_t>;

Extents mat_shape(const matvar_t& value);
/// Dense or sparse real numbers.
bool mat_is_real(const matvar_t& value);
/// One that `check_mat_sizes` took out.
bool mat_is_object(const matvar_t& value);
/// Such as "3 x 3 cell".
std::string mat_description(const matvar_t& value);

/// The cells of a cell array, or one field of each element of a structure array. Empty if any is
/// absent.
std::vector<MatValue> mat_cells(const MatValue& value);
std::vector<MatValue> mat_fields(const MatValue& value, std::size_t field);

/// Dense numbers are not copied.
Array mat_array(const MatValue& value);
/// The rows of a character array or the strings of a cell array; empty for anything else.
Names mat_strings(const MatValue& value);

}  // namespace spinnerfit::io
