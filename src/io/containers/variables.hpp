// The choice among the named arrays of a MAT or .npz file.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "io/containers/array.hpp"

namespace spinnerfit::io {

struct Variable {
  std::string name;
  /// Its size and type, for messages.
  std::string description;
  /// Of the numbers, or of each cell's. Empty if it holds anything but real numbers.
  Extents shape;
};

struct VariableRequest {
  /// Empty to take the only candidate.
  std::string name;
  /// Whether the user expects arrays that are not square, such as time series.
  bool any_shape = false;
};

/// A sentence that lists the variables.
std::string inventory_of(const std::vector<Variable>& variables);

/// The place of the variable that holds the matrices.
std::size_t choose_variable(const std::vector<Variable>& variables, const VariableRequest& request);

}  // namespace spinnerfit::io
