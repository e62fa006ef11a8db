// Reads the chosen matrices straight into the cohort's array, on several threads.
#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <vector>

#include "linalg/parallel.hpp"
#include "read/files/find_files.hpp"
#include "read/matrices/alignment.hpp"

namespace spinnerfit::io {

/// The matrices that the user pointed at: a stack in one file, or one file each.
struct MatrixSource {
  Names files;
  StackHints hints;
  /// Open if there is only one file.
  std::optional<Stack> only;
  Names warnings{};
  /// As in MatrixFiles.
  bool listed = false;
  bool is_table = false;

  [[nodiscard]] bool is_stack() const { return only && only->count > 1; }
  [[nodiscard]] std::size_t size() const { return only ? only->count : files.size(); }
  [[nodiscard]] const std::string& file_of(std::size_t matrix) const {
    return files[only ? 0 : matrix];
  }
  /// The stack that holds a matrix, with one list of labels if symmetric.
  [[nodiscard]] Stack open(std::size_t matrix) const;
};

/// Such as "94 files (text)".
std::string describe_source(const MatrixSource& source, const Stack& first);

/// Runs `task(0, scratch)` to `task(count - 1, scratch)` as one stage of the progress.
void for_each_file(const char* stage, double until, std::size_t count, Workers& workers,
                   const std::function<void(std::size_t, Matrix&)>& task);

/// Opens a lone file. For edge lists, first finds the regions of all files.
MatrixSource open_source(MatrixFiles files, StackHints hints, const RegionTable& table,
                         Workers& workers);

/// Fills the edges and diagonals of the dataset, whose subjects and recipe are set. `matrices` has,
/// for each subject, those to average. Returns whether any file's regions had to be reordered. Sets
/// `misfit` before it refuses a file for its regions.
bool load_edges(const MatrixSource& source, const std::vector<Extents>& matrices,
                const Reference& reference, Dataset& dataset, Workers& workers,
                std::atomic<bool>* misfit = nullptr);

}  // namespace spinnerfit::io
