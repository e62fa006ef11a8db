// MAT files of every version, with the layouts of CONN, QSIRecon and DSI Studio.
#pragma once

#include <optional>
#include <string>

#include "read/containers/array.hpp"
#include "read/containers/variables.hpp"

namespace spinnerfit::io {

/// An empty array that stands for an object has no rows, and this many columns.
constexpr std::size_t columns_in_place_of_object = 251;

/// Version 5 or later. Version 4 has no signature.
bool is_mat(std::string_view bytes);

/// Checks the sizes that a version 5 or 7 file declares, at every depth, against the file and
/// against memory. matio allocates what is declared and fills what is absent with zeros.
/// It also stumbles over function handles and objects, so if the file has any, the result is a copy
/// with empty arrays in their place.
std::optional<std::string> check_mat_sizes(std::string_view bytes);

/// `bytes` are the contents of the file at `path`, which matio opens by itself.
Contents read_mat(const std::string& path, std::string_view bytes, const VariableRequest& request);

}  // namespace spinnerfit::io
