// Numbers as a file stores them, before anything is known of subjects or regions.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include <optional>
#include "read/bytes/bytes.hpp"
#include "read/text/pair_names.hpp"
#include "read/text/strings.hpp"
#include "spinnerfit/matrix.hpp"

namespace spinnerfit::io {

using Extents = std::vector<std::size_t>;

struct ElementType {
  /// As in NumPy: 'f' for floating point, 'i' for signed and 'u' for unsigned integers.
  char kind = 'f';
  std::size_t size = sizeof(double);
  /// The byte order is not this machine's.
  bool swapped = false;
};

enum class StorageOrder { row_major, column_major };

/// A view of a block of numbers of any type. Copies share the block.
struct Array {
  Array() = default;
  /// Refuses a type that it cannot convert, and a shape that needs more bytes than there are.
  Array(Bytes block, ElementType element, Extents extents, StorageOrder order);
  explicit Array(Matrix matrix);

  [[nodiscard]] std::size_t rank() const { return shape.size(); }
  /// The array of one rank less at this place along an axis.
  [[nodiscard]] Array slice(std::size_t axis, std::size_t place) const;
  [[nodiscard]] Array transposed() const;
  [[nodiscard]] Array without_single_axes(std::size_t least_rank) const;

  /// Converts all elements, the last axis fastest. The rank is 1 or 2.
  void copy_to(std::span<double> out) const;

  Bytes bytes;
  ElementType type;
  Extents shape;
  /// In elements.
  Extents strides;
  std::size_t offset = 0;
};

/// Such as "116 x 116 x 240".
std::string describe_shape(const Extents& shape);

/// Blank rows, or columns, that were left out at either end. They may be empty space, or regions
/// without values: only the other files can tell.
struct Margin {
  std::size_t before = 0;
  std::size_t after = 0;
};

/// Text or whole numbers beside the matrices, which may lie along any of their axes.
struct NameList {
  /// What the file calls it.
  std::string heading;
  /// Empty if it cannot be decoded.
  Names names;
  /// It is a column of the matrices' own table, so leaving it out is worth a warning.
  bool column = false;

  /// The heading without the structures or groups in which it lies.
  [[nodiscard]] std::string own_heading() const;
  [[nodiscard]] bool is_numeric() const { return std::ranges::all_of(names, is_digits); }
};

/// Whether the table of subjects has a column with this heading, or with these IDs.
using SubjectTest = std::function<bool(const NameList&)>;

/// The part of a file that holds matrices.
struct Contents {
  /// Such as "NumPy".
  std::string format;
  Array array;
  /// If not 0, there are this many separate arrays in place of `array`, as in a MATLAB cell array.
  std::size_t cells = 0;
  std::function<Array(std::size_t)> cell;
  /// The shape in which the cells stand, the first axis fastest, if it is known.
  Extents cell_shape;
  /// The file itself says that each row is a time point.
  bool time_in_rows = false;
  Margin row_margin;
  Margin column_margin;

  Names row_labels;
  Names column_labels;
  /// Labels that count from 1 are an atlas's codes, not made up by the program that wrote them.
  bool coded = false;
  /// The text above the row labels.
  std::string corner;
  std::vector<NameList> lists;
  /// The regions of each place along an axis of edges, if the file or its lists give them.
  std::optional<NamedPairs> pairs;
  /// The place of each row's region, if the file has them.
  std::vector<std::array<double, 3>> positions;
  /// For a file of named variables, a sentence that lists them.
  std::string inventory;
  Names warnings;
};

}  // namespace spinnerfit::io
