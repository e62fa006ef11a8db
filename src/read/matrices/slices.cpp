// Which axis of an array counts frequency bands or conditions.
#include "cohort/label_order.hpp"
#include "cohort/symmetry.hpp"
#include "read/bytes/limits.hpp"
#include "read/matrices/axis_lists.hpp"
#include "read/matrices/stack.hpp"

namespace spinnerfit::io {
namespace {

std::size_t slice_place(std::size_t count, const StackHints& hints) {
  const std::size_t slice = hints.options.slice.value_or(1);
  if (slice < 1 || slice > count) {
    refuse("--slice is {}, but the file has {}, counted from 1", slice, counted(count, "slice"));
  }
  return slice - 1;
}

/// Judged by the first matrix along the other axes.
bool is_symmetric_along(Array array, std::size_t axis) {
  for (std::size_t other = array.rank(); other-- > 0;) {
    if (other != axis && other != axis + 1) array = array.slice(other, 0);
  }
  require_matrix_size(array.shape[0], array.shape[1]);
  Matrix full(array.shape[0], array.shape[1]);
  array.copy_to(full.values());
  mirror_lone_triangle(full);
  return !find_asymmetry(full);
}

/// The axes that are not those of one matrix; none if the sizes do not tell. `edges` is the
/// number of pairs that the file names, or 0.
Extents outer_axes(const Array& array, std::size_t edges, const StackHints& hints) {
  const Extents& shape = array.shape;
  Extents axes = in_order(shape.size());
  if (const auto named = std::ranges::find(shape, edges); named != shape.end()) {
    axes.erase(axes.begin() + (named - shape.begin()));
    return axes;
  }
  if (const auto order = hints.options.edge_order) {
    const auto claim = [&](std::size_t axis) {
      return std::tuple(regions_for(shape[axis], *order) != 0, shape[axis] != hints.subjects,
                        shape[axis]);
    };
    axes.erase(std::max_element(axes.begin(), axes.end(),
                                [&](auto a, auto b) { return claim(a) < claim(b); }));
    return axes;
  }
  Extents squares;
  for (std::size_t axis = 0; axis + 1 < shape.size() && !hints.options.time_series; ++axis) {
    if (shape[axis] == shape[axis + 1]) squares.push_back(axis);
  }
  if (squares.size() > 1) {
    std::erase_if(squares, [&](std::size_t axis) { return !is_symmetric_along(array, axis); });
  }
  if (squares.size() != 1) return {};
  std::erase_if(axes,
                [&](std::size_t axis) { return axis == squares[0] || axis == squares[0] + 1; });
  return axes;
}

/// Of an axis of subjects and one of slices, whether the subjects' comes first.
bool subjects_precede(std::size_t first, std::size_t second, const Contents& contents,
                      const StackHints& hints) {
  if (hints.options.subject_axis) return hints.options.subject_axis == SubjectAxis::first;
  const auto counts_subjects = [&](std::size_t extent) {
    return extent == hints.subjects ||
           std::ranges::any_of(contents.lists, [&](const NameList& list) {
             return list.names.size() == extent &&
                    (suggests_subjects(list) ||
                     (hints.is_of_subjects && hints.is_of_subjects(list)));
           });
  };
  if (first == second) {
    refuse(
        "there are {} subjects and as many slices; say with --subject-axis whether the subjects "
        "come first or last",
        first);
  }
  return counts_subjects(first) || !counts_subjects(second);
}

std::size_t named_edges_of(const Contents& contents) {
  return contents.pairs ? contents.pairs->pairs.size() : 0;
}

Array slice_of_subject(const Array& array, std::size_t edges, const StackHints& hints) {
  const Extents axes = outer_axes(array, edges, hints);
  const std::size_t axis = axes.empty() ? array.rank() - 1 : axes[0];
  return array.slice(axis, slice_place(array.shape[axis], hints));
}

Array slice_of_cohort(const Array& array, const Contents& contents, const StackHints& hints) {
  const Extents& shape = array.shape;
  const Extents axes = outer_axes(array, named_edges_of(contents), hints);
  if (axes.empty()) {
    const bool subjects_last = shape.back() == hints.subjects && shape[0] != hints.subjects;
    const std::size_t axis = array.rank() - (subjects_last ? 2 : 1);
    return array.slice(axis, slice_place(shape[axis], hints));
  }
  const bool first = subjects_precede(shape[axes[0]], shape[axes[1]], contents, hints);
  const std::size_t axis = axes[first ? 1 : 0];
  Array part = array.slice(axis, slice_place(shape[axis], hints));
  // The subjects go to the end at which --subject-axis will look for them.
  const auto subjects = static_cast<std::ptrdiff_t>(first ? axes[0] : axes[1] - 1);
  for (Extents* list : {&part.shape, &part.strides}) {
    std::rotate(list->begin(), list->begin() + subjects, list->begin() + subjects + 1);
    if (hints.options.subject_axis == SubjectAxis::last)
      std::rotate(list->begin(), list->begin() + 1, list->end());
  }
  return part;
}

void slice_cells(Contents& contents, const StackHints& hints) {
  Extents grid = contents.cell_shape;
  std::erase(grid, 1);
  const auto cell = contents.cell;
  if (grid.size() == 2) {
    const bool first = subjects_precede(grid[0], grid[1], contents, hints);
    const std::size_t start = slice_place(grid[first ? 1 : 0], hints) * (first ? grid[0] : 1);
    const std::size_t step = first ? 1 : grid[0];
    contents.cells = grid[first ? 0 : 1];
    contents.cell = [cell, start, step](std::size_t i) { return cell(start + i * step); };
  } else if (cell(0).rank() == 3) {
    contents.cell = [cell, hints](std::size_t i) {
      const Array array = cell(i);
      return array.rank() == 3 ? slice_of_subject(array, 0, hints) : array;
    };
  } else {
    const bool one_subject = hints.subjects <= 1;
    const std::size_t place = slice_place(one_subject ? contents.cells : 1, hints);
    if (!one_subject) return;
    contents.array = cell(place);
    contents.cells = 0;
  }
}

}  // namespace

void take_slice(Contents& contents, const StackHints& hints) {
  const std::size_t inner = hints.options.edge_order || contents.pairs ? 1 : 2;
  const Array array = contents.array.without_single_axes(inner);
  if (!hints.options.slice) {
    const auto single = std::count(contents.cell_shape.begin(), contents.cell_shape.end(), 1);
    const bool grid = contents.cell_shape.size() == static_cast<std::size_t>(single) + 2;
    if (grid && contents.cells != hints.subjects) {
      refuse("the cells are {}; choose a band or condition with --slice",
             describe_shape(contents.cell_shape));
    }
    if (array.rank() != 4) return;
    refuse("the array is {}, with an axis too many; choose a band or condition with --slice",
           describe_shape(array.shape));
  }
  if (contents.cells != 0) {
    slice_cells(contents, hints);
  } else if (array.rank() == inner + 2) {
    contents.array = slice_of_cohort(array, contents, hints);
  } else if (array.rank() == inner + 1 && hints.subjects <= 1) {
    contents.array = slice_of_subject(array, named_edges_of(contents), hints);
  } else if (hints.options.slice != 1) {
    refuse("--slice is given, but the array is {}, with no axis of bands or conditions",
           describe_shape(array.shape));
  }
  contents.format += fmt::format(", slice {}", *hints.options.slice);
}

}  // namespace spinnerfit::io
