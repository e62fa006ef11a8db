// The matrices of one file, whatever its format.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "io/containers/array.hpp"
#include "io/read_options.hpp"

namespace spinnerfit::io {

struct Stack {
  std::string format;
  /// For a file of named variables, a sentence that lists them.
  std::string inventory;
  std::size_t count = 1;
  std::size_t rows = 0;
  std::size_t cols = 0;
  /// Each is empty if the file has none.
  Names row_labels;
  Names column_labels;
  Names subject_labels;
  std::vector<std::array<double, 3>> positions;

  /// Fills a rows x cols matrix. It may be called from several threads.
  std::function<void(std::size_t, Matrix&)> read;
  /// Set if the file is already in the order of a symmetric Layout.
  std::function<void(std::size_t, std::span<double>)> read_packed;
};

/// What is known beside the file. A count of 0 is unknown.
struct StackHints {
  MatrixOptions options;
  Shape shape = Shape::symmetric;
  std::size_t subjects = 0;
  std::size_t rows = 0;
  std::size_t cols = 0;
  /// The regions of edge lists.
  Names nodes;
};

StackHints hints_from(const MatrixOptions& options, const Recipe& recipe, std::size_t subjects);

/// Recognises the format by content.
Stack open_stack(const std::string& path, const StackHints& hints);

/// Settles which axes of the numbers are subjects, regions, edges or time.
Stack interpret(const Contents& contents, const StackHints& hints);

/// Matrices that are stored one to a row of `rows`.
Stack unfold_rows(const Array& rows, EdgeOrder order, const StackHints& hints);
/// The number of regions whose matrix takes this many values, or 0.
std::size_t regions_for(std::size_t values, EdgeOrder order);

/// The Pearson correlations of series whose rows are regions. A time point that is missing in
/// every region is skipped; a region that is constant or has other gaps gets NaN.
void correlate_rows(Matrix series, Matrix& correlations);

}  // namespace spinnerfit::io
