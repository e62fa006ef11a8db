// The variables of a MAT file, through matio.
#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "read/containers/matlab_values.hpp"
#include "read/containers/variables.hpp"

namespace spinnerfit::io {

/// The arrays that make up one candidate: a variable, its cells, or a field of its elements.
struct MatCandidate {
  Variable variable;
  std::string top_level_name;
  /// The shape in which several parts stand.
  Extents arrangement;
  std::vector<MatValue> parts;
};

/// Only one may be open at a time; other threads wait.
class MatFile {
 public:
  /// `bytes` are the contents of the file at `path`.
  MatFile(const std::string& path, std::string_view bytes);

  [[nodiscard]] std::vector<Variable> variables() const;
  /// Without its data, or null.
  [[nodiscard]] const MatCandidate* find(std::string_view name) const;
  [[nodiscard]] bool has(std::string_view name) const { return find(name) != nullptr; }

  /// The parts of a variable that the file has, with their data.
  [[nodiscard]] std::vector<MatValue> read(std::string_view name) const;
  /// As `Container::names` gives them.
  [[nodiscard]] std::optional<Names> read_names(std::string_view name) const;
  [[nodiscard]] Names read_strings(std::string_view name) const {
    return read_names(name).value_or(Names());
  }

 private:
  /// Takes ownership of a variable whose data is still to be read.
  MatValue described(matvar_t* value) const;
  void require_room_for(const std::string& top) const;

  std::unique_lock<std::recursive_mutex> lock_;
  std::size_t size_;
  std::unique_ptr<mat_t, decltype(&Mat_Close)> file_{nullptr, Mat_Close};
  std::vector<MatCandidate> candidates_;
  mutable std::vector<MatCandidate> loaded_;
};

}  // namespace spinnerfit::io
