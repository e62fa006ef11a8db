// Files of named arrays: which holds the matrices, and which are lists beside them.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "read/containers/array.hpp"

namespace spinnerfit::io {

struct Variable {
  std::string name;
  /// Its size and type, for messages.
  std::string description;
  /// Of the numbers, or of each cell's. Empty if it holds anything but real numbers.
  Extents shape;
  /// How its entries stand, if each is one number or text. Absent if it cannot be a list.
  std::optional<Extents> entries{};
  StorageOrder order = StorageOrder::row_major;
};

struct VariableRequest {
  /// Empty to take the only candidate.
  std::string name;
  /// Whether the user expects arrays that are not square, such as time series.
  bool any_shape = false;
  /// Whether the user expects an axis of bands or conditions.
  bool sliced = false;
  SubjectTest is_of_subjects{};
};

/// What MAT, .npz and HDF5 files have in common.
struct Container {
  std::string format;
  std::vector<Variable> variables;
  /// The array or the cells of a variable.
  std::function<Contents(const std::string&)> numbers;
  /// Its entries as text, or nothing if they cannot be decoded.
  std::function<std::optional<Names>(const std::string&)> names;
};

/// The matrices with every list beside them. Variables that are named after subjects form a stack.
Contents read_container(const Container& container, const VariableRequest& request);

/// The last axis fastest. Empty for more than two axes.
Names numbers_as_text(const Array& array);
/// The same, but empty unless all are whole numbers.
Names whole_numbers_of(const Array& array);

/// The place of the variable that holds the matrices.
std::size_t choose_variable(const std::vector<Variable>& variables, const VariableRequest& request);

}  // namespace spinnerfit::io
