// The matrices of one file, whatever its format.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include <map>
#include <set>
#include "read/containers/array.hpp"
#include "read/read_options.hpp"

namespace spinnerfit::io {

/// What correlating one subject's time series showed.
struct SeriesReport {
  std::size_t times = 0;
  std::size_t skipped = 0;
  /// Whether time seems to run along the other axis, and whether they are a symmetric matrix.
  bool transposed = false;
  bool symmetric = false;
};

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
  /// The subjects' labels, if they may be only the numbers that pandas and R put before rows.
  Names row_numbers;
  /// The subjects' labels came from another variable, which may mean something else.
  bool labels_from_variable = false;
  std::vector<std::array<double, 3>> positions;
  /// All that the file has beside its matrices.
  std::vector<NameList> lists;
  /// The order of the labels is not the file's own, so a table of regions may set it.
  bool unordered = false;
  /// As in Contents.
  bool coded = false;
  Margin row_margin;
  Margin column_margin;
  Names warnings;

  /// Of time series: the first time point's values, sorted, if they could be a header.
  std::vector<double> opening;
  /// Of time series: one for each matrix, which `read` fills.
  std::shared_ptr<std::vector<SeriesReport>> reports;

  /// Fills a rows x cols matrix. It may be called from several threads.
  std::function<void(std::size_t, Matrix&)> read;
  /// Set if the file is already in the order of a symmetric Layout.
  std::function<void(std::size_t, std::span<double>)> read_packed;
  /// Set if, further, it is mapped and holds nothing but those rows, in single precision.
  std::shared_ptr<const float> packed_singles;
};

/// Whether two lists are the same, have much the same names in other places, or have other names.
enum class Likeness { same, reordered, unlike };

/// What is known beside the file. A count of 0 is unknown.
struct StackHints {
  MatrixOptions options;
  Shape shape = Shape::symmetric;
  std::size_t subjects = 0;
  std::size_t rows = 0;
  std::size_t cols = 0;
  /// The regions of edge lists.
  Names nodes;
  /// The labels of matrices that have none of their own.
  Names region_names;
  /// The files of time series all start with the same numbers.
  bool shared_header = false;
  /// The cohort is all in this file.
  bool lone_file = false;
  /// What the model, or the table of regions, calls the regions.
  std::vector<Names> known_labels{};
  /// Empty without a table.
  SubjectTest is_of_subjects{};
  /// By heading, how the lists of a few subjects' files compare.
  std::map<std::string, Likeness> shared_lists{};
};

StackHints hints_from(const MatrixOptions& options, const Recipe& recipe, std::size_t subjects);

/// Recognises the format by content.
Stack open_stack(const std::string& path, const StackHints& hints);

/// The same for a file's unpacked contents.
Stack stack_in(Bytes bytes, const std::string& path, const StackHints& hints);

/// The regions that an edge list mentions; nothing for a graph's file, which lists its own.
std::optional<std::set<std::string>> nodes_of_edge_list(Bytes bytes, const StackHints& hints);

/// The blank lines that a square matrix has on both axes.
Margin shared_margin(const Stack& stack);

/// Applies --slice, or refuses contents that need it.
void take_slice(Contents& contents, const StackHints& hints);

/// Settles which axes of the numbers are subjects, regions, edges or time.
Stack interpret(Contents contents, const StackHints& hints);

/// Matrices that are stored one to a row of `rows`.
Stack unfold_rows(const Array& rows, EdgeOrder order, const StackHints& hints);
/// The number of regions whose matrix takes this many values, or 0.
std::size_t regions_for(std::size_t values, EdgeOrder order);

/// The first column of a row that is stored in this order, and the one past its last.
std::pair<std::size_t, std::size_t> stored_columns(std::size_t row, std::size_t regions,
                                                   EdgeOrder order);
/// Takes the labels of the rows, or of the columns, for those of the stack's subjects.
void label_subjects(const Contents& contents, bool by_column, Stack& stack);

/// The matrices of a two-dimensional array, if the file, or the labels along one axis, name pairs
/// of regions.
std::optional<Stack> stack_of_named_edges(const Array& array, const Contents& contents,
                                          const StackHints& hints);

/// The Pearson correlations of each of `count` time series.
Stack correlations_of(std::size_t count, const std::function<Array(std::size_t)>& series,
                      const Contents& contents, const StackHints& hints);

}  // namespace spinnerfit::io
