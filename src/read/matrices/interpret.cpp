#include <cmath>

#include "cohort/label_order.hpp"
#include "cohort/labels.hpp"
#include "cohort/symmetry.hpp"
#include "read/bytes/limits.hpp"
#include "read/containers/variables.hpp"
#include "read/matrices/axis_lists.hpp"
#include "read/matrices/stack.hpp"

namespace spinnerfit::io {
namespace {

Stack stack_of_cells(std::size_t count, const std::function<Array(std::size_t)>& cell) {
  const Extents shape = cell(0).shape;
  if (shape.size() != 2)
    refuse("the first cell is {}, which is not a matrix", describe_shape(shape));
  require_matrix_size(shape[0], shape[1]);
  Stack stack;
  stack.count = count;
  stack.rows = shape[0];
  stack.cols = shape[1];
  stack.read = [cell, shape](std::size_t i, Matrix& full) {
    const Array array = cell(i);
    if (array.shape != shape) {
      refuse("it is {}, but the first is {}", describe_shape(array.shape), describe_shape(shape));
    }
    array.copy_to(full.values());
  };
  return stack;
}

Stack stack_along(const Array& array, std::size_t axis) {
  return stack_of_cells(array.shape[axis],
                        [array, axis](std::size_t i) { return array.slice(axis, i); });
}

/// [A1 A2 ...], as a third axis.
Stack stack_of_blocks(Array array) {
  const std::size_t size = array.shape[0];
  array.shape = {size, size, array.shape[1] / size};
  array.strides.push_back(size * array.strides[1]);
  return stack_along(array, 2);
}

/// The labels across blocks are the regions'. Those along them repeat these, or name each subject.
void label_blocks(const Names& across, const Names& along, Stack& stack) {
  Names regions = across.size() == stack.rows ? across : Names();
  Names subjects;
  const std::size_t end =
      along.size() == stack.count * stack.rows && !is_counting(along) ? along.size() : 0;
  for (std::size_t start = 0; start < end; start += stack.rows) {
    const auto first = along.begin() + static_cast<std::ptrdiff_t>(start);
    const Names block(first, first + static_cast<std::ptrdiff_t>(stack.rows));
    if (block == Names(block.size(), block[0])) {
      subjects.push_back(block[0]);
    } else if (regions.empty()) {
      regions = block;
    } else if (block != regions && places_of(block, regions)) {
      refuse("matrix {} has its regions in another order; save one file a subject",
             start / stack.rows + 1);
    }
  }
  stack.row_labels = stack.column_labels = regions;
  if (subjects.size() == stack.count) stack.subject_labels = subjects;
}

/// Judged by a few matrices from across the stack.
bool looks_symmetric(const Stack& stack) {
  Matrix full(stack.rows, stack.cols);
  for (const std::size_t i : {std::size_t{0}, stack.count / 2, stack.count - 1}) {
    stack.read(i, full);
    mirror_lone_triangle(full);
    if (find_asymmetry(full)) return false;
  }
  return true;
}

std::size_t subject_axis_of(const Array& array, const StackHints& hints) {
  if (hints.options.subject_axis) return *hints.options.subject_axis == SubjectAxis::first ? 0 : 2;
  const Extents& shape = array.shape;
  const bool general = hints.shape == Shape::general || hints.options.time_series;
  const auto fits = [&](std::size_t rows, std::size_t cols) {
    return general && hints.rows != 0 && !hints.options.time_series
               ? rows == hints.rows && cols == hints.cols
               : rows == cols;
  };
  if (general && (shape[0] == hints.subjects) != (shape[2] == hints.subjects)) {
    return shape[0] == hints.subjects ? 0 : 2;
  }
  const bool first = fits(shape[1], shape[2]);
  const bool last = fits(shape[0], shape[1]);
  if (first != last) return first ? 0 : 2;
  if (!first && !general) {
    refuse(
        "the array is {}, which is not a stack of square matrices; use --shape general for "
        "rectangular ones, or --time-series",
        describe_shape(shape));
  }
  if (first && shape[0] == shape[1] && shape[1] == shape[2] && !hints.options.time_series) {
    const bool symmetric_first = looks_symmetric(stack_along(array, 0));
    if (symmetric_first != looks_symmetric(stack_along(array, 2))) return symmetric_first ? 0 : 2;
  }
  refuse(
      "the array is {}, and it is not clear which axis counts subjects; give --subject-axis "
      "first or last",
      describe_shape(shape));
}

Stack stack_of_rows(Array array, const Contents& contents, const StackHints& hints) {
  const EdgeOrder order = hints.options.edge_order.value_or(EdgeOrder::full);
  bool by_column = hints.options.subject_axis == SubjectAxis::last;
  if (!hints.options.subject_axis && regions_for(array.shape[0], order) != 0) {
    by_column = regions_for(array.shape[1], order) == 0 ||
                (array.shape[1] == hints.subjects && array.shape[0] != hints.subjects);
  }
  if (by_column && hints.shape == Shape::general && hints.rows * hints.cols == array.shape[1])
    by_column = false;
  Stack stack = unfold_rows(by_column ? array.transposed() : array, order, hints);
  label_subjects(contents, by_column, stack);
  return stack;
}

/// A rectangle, where square matrices are expected and no order is given.
Stack stack_of_rectangle(const Array& array, const Contents& contents, const StackHints& hints) {
  const std::size_t rows = array.shape[0];
  const std::size_t cols = array.shape[1];
  std::vector<Stack> readings;
  if (regions_for(cols, EdgeOrder::full) > 1) {
    StackHints by_row = hints;
    by_row.options.subject_axis = SubjectAxis::first;
    readings.push_back(stack_of_rows(array, contents, by_row));
  }
  if (rows > 1 && cols % rows == 0) {
    label_blocks(contents.row_labels, contents.column_labels,
                 readings.emplace_back(stack_of_blocks(array)));
  }
  if (cols > 1 && rows % cols == 0) {
    label_blocks(contents.column_labels, contents.row_labels,
                 readings.emplace_back(stack_of_blocks(array.transposed())));
  }
  for (const Stack& reading : readings) {
    if (looks_symmetric(reading)) return reading;
  }
  const std::size_t regions = regions_for(std::max(rows, cols), EdgeOrder::lower);
  const bool near_square = std::max(rows, cols) - std::min(rows, cols) <= 1;
  if (const std::size_t by_row = regions_for(cols, EdgeOrder::lower);
      !near_square && by_row + regions > 0) {
    refuse(
        "the array is {} x {}, which may be triangles of {} regions, one to a subject. Their order "
        "cannot be guessed: give --edge-order lower (01, 02, 12, 03: nilearn, MATLAB, R) or upper "
        "(01, 02, 03, 12: NumPy's triu_indices, squareform), with -diagonal added if they include "
        "it",
        rows, cols, by_row != 0 ? by_row : regions);
  }
  // Not symmetric, which is reported later unless the matrices are to be symmetrised.
  if (readings.size() == 1 && readings[0].count == hints.subjects) return readings[0];
  refuse(
      "the matrix is {} x {}, which is not square; is the file truncated? Other kinds of data "
      "need --shape general, --time-series or --edge-list",
      rows, cols);
}

Stack with_labels(Stack stack, const Contents& contents) {
  const auto check = [](const Names& labels, std::size_t size) {
    if (!labels.empty() && labels.size() != size) {
      refuse("there are {} labels for {} regions", labels.size(), size);
    }
    return labels;
  };
  stack.row_labels = check(contents.row_labels, stack.rows);
  stack.column_labels = check(contents.column_labels, stack.cols);
  stack.positions = contents.positions;
  return stack;
}

Stack stack_of_series(const Contents& contents, const StackHints& hints) {
  if (contents.cells > 1 && contents.cell(0).without_single_axes(1).rank() == 1)
    refuse("each cell holds one series; join them to a matrix, as MATLAB's cell2mat does");
  if (contents.cells != 0) return correlations_of(contents.cells, contents.cell, contents, hints);
  const Array array = contents.array.without_single_axes(2);
  const std::size_t axis = array.rank() == 3 ? subject_axis_of(array, hints) : 0;
  const auto series = [array, axis](std::size_t i) {
    return array.rank() == 3 ? array.slice(axis, i) : array;
  };
  return correlations_of(array.rank() == 3 ? array.shape[axis] : 1, series, contents, hints);
}

/// pandas writes the header 0 above a single column.
Array without_pandas_header(Array array, const Contents& contents, EdgeOrder order) {
  if (array.shape[1] != 1 || !contents.column_labels.empty() || contents.format != "text" ||
      regions_for(array.shape[0], order) != 0 || regions_for(array.shape[0] - 1, order) == 0 ||
      whole_numbers_of(array.slice(0, 0)) != Names{"0"}) {
    return array;
  }
  array.offset += array.strides[0];
  --array.shape[0];
  return array;
}

/// A worksheet keeps no trace of the blank row and column of a triangle without its diagonal.
Array with_blank_diagonal(const Array& array, const Contents& contents) {
  const std::size_t size = array.shape[0];
  const std::size_t above = contents.row_margin.before;
  const std::size_t left = contents.column_margin.before;
  if (above == left || size < 3 || size != array.shape[1] || !contents.row_labels.empty() ||
      !contents.column_labels.empty()) {
    return array;
  }
  const bool lower = above > left;
  require_matrix_size(size + 1, size + 1);
  Matrix stored(size, size);
  (lower ? array : array.transposed()).copy_to(stored.values());
  Matrix whole(size + 1, size + 1, std::nan(""));
  bool constant = true;
  for (std::size_t row = 0; row < size; ++row) {
    const auto values = stored.row(row);
    const auto rest = values.subspan(row + 1);
    if (!std::all_of(rest.begin(), rest.end(), [](double x) { return std::isnan(x); }))
      return array;
    constant = constant && !std::islessgreater(stored(row, row), stored(0, 0));
    std::copy(values.begin(), values.end(), whole.row(row + 1).begin());
  }
  return constant ? array : Array(std::move(whole));
}

Stack stack_of(const Contents& contents, const StackHints& hints) {
  if (hints.options.time_series) return stack_of_series(contents, hints);
  if (contents.cells != 0)
    return with_labels(stack_of_cells(contents.cells, contents.cell), contents);

  Array array = contents.array.without_single_axes(hints.options.subject_axis ? 3 : 2);
  if (array.rank() == 1) {
    array.shape.insert(array.shape.begin(), 1);
    array.strides.insert(array.strides.begin(), 0);
  }
  if (array.rank() == 3 && contents.pairs) {
    refuse("the array is {}, with an axis too many; choose a band or condition with --slice",
           describe_shape(array.shape));
  }
  if (array.rank() == 3 && hints.options.edge_order) {
    refuse("--edge-order is given, but the array is {}, not one row a subject",
           describe_shape(array.shape));
  }
  if (array.rank() == 3)
    return with_labels(stack_along(array, subject_axis_of(array, hints)), contents);
  if (array.rank() != 2) {
    refuse("the array is {}, which is not a matrix or a stack of them",
           describe_shape(array.shape));
  }
  if (auto named = stack_of_named_edges(array, contents, hints)) return std::move(*named);
  if (const auto order = hints.options.edge_order)
    return stack_of_rows(without_pandas_header(array, contents, *order), contents, hints);
  if (hints.shape == Shape::symmetric) {
    if (array.shape[0] != array.shape[1]) return stack_of_rectangle(array, contents, hints);
    array = with_blank_diagonal(array, contents);
  }
  Stack stack = with_labels(stack_of_cells(1, [array](std::size_t) { return array; }), contents);
  stack.row_margin = contents.row_margin;
  stack.column_margin = contents.column_margin;
  return stack;
}

}  // namespace

Margin shared_margin(const Stack& stack) {
  return {std::min(stack.row_margin.before, stack.column_margin.before),
          std::min(stack.row_margin.after, stack.column_margin.after)};
}

Stack interpret(Contents contents, const StackHints& hints) {
  set_aside_columns(contents, hints);
  find_pair_lists(contents, hints);
  take_slice(contents, hints);
  Stack stack = stack_of(contents, hints);
  if (hints.shape == Shape::symmetric && stack.rows != stack.cols) {
    refuse("the matrices are {} x {}, which is not square; use --shape general", stack.rows,
           stack.cols);
  }
  if (hints.shape == Shape::symmetric && stack.rows < 2)
    refuse("a matrix needs at least two regions");
  stack.format =
      contents.format + (hints.options.time_series ? ", time series" : "") + stack.format;
  stack.inventory = contents.inventory;
  stack.coded = stack.coded || contents.coded;
  stack.warnings.insert(stack.warnings.end(), contents.warnings.begin(), contents.warnings.end());
  contents.lists.insert(contents.lists.begin(), stack.lists.begin(), stack.lists.end());
  adopt_lists(std::move(contents.lists), hints, stack);
  return stack;
}

}  // namespace spinnerfit::io
