#include <vector>

#include "analysis/edge_order.hpp"
#include "cohort/labels.hpp"
#include "read/bytes/limits.hpp"
#include "read/matrices/stack.hpp"

namespace spinnerfit::io {
namespace {

bool is_lower(EdgeOrder order) {
  return order == EdgeOrder::lower || order == EdgeOrder::lower_diagonal;
}

void fill_from_triangle(std::span<const double> values, EdgeOrder order, Matrix& full) {
  std::size_t next = 0;
  for (std::size_t a = 0; a < full.rows(); ++a) {
    full(a, a) = 0.0;
    const auto [from, until] = stored_columns(a, full.rows(), order);
    for (std::size_t b = from; b < until; ++b) full(a, b) = full(b, a) = values[next++];
  }
}

std::shared_ptr<const float> mapped_singles(const Array& rows) {
  const char* const first = rows.bytes.view.data() + rows.offset * sizeof(float);
  const bool usable = rows.bytes.mapped && rows.type.kind == 'f' &&
                      rows.type.size == sizeof(float) && !rows.type.swapped &&
                      rows.strides == Extents{rows.shape[1], 1} &&
                      reinterpret_cast<std::uintptr_t>(first) % alignof(float) == 0;
  if (!usable) return nullptr;
  return {rows.bytes.owner, reinterpret_cast<const float*>(first)};
}

}  // namespace

std::size_t regions_for(std::size_t values, EdgeOrder order) {
  return values > 1 ? regions_in_row(order, values) : 0;
}

std::pair<std::size_t, std::size_t> stored_columns(std::size_t row, std::size_t regions,
                                                   EdgeOrder order) {
  if (order == EdgeOrder::full) return {0, regions};
  const std::size_t gap = has_diagonal(order) ? 0 : 1;
  return is_lower(order) ? std::pair{std::size_t{0}, row + 1 - gap} : std::pair{row + gap, regions};
}

void label_subjects(const Contents& contents, bool by_column, Stack& stack) {
  const Names& labels = by_column ? contents.column_labels : contents.row_labels;
  // pandas and R number the rows below a blank corner, and the columns: those are no IDs.
  const bool made_up = is_counting(labels) &&
                       (by_column || (contents.corner.empty() && !contents.column_labels.empty()) ||
                        labels[0] == "0");
  if (labels.size() != stack.count) return;
  (made_up ? stack.row_numbers : stack.subject_labels) = labels;
  if (!by_column && !contents.corner.empty())
    stack.lists.push_back({contents.corner, labels, true});
}

Stack unfold_rows(const Array& rows, EdgeOrder order, const StackHints& hints) {
  const std::size_t length = rows.shape[1];
  Stack stack;
  stack.count = rows.shape[0];
  stack.rows = stack.cols = regions_for(length, order);
  if (order == EdgeOrder::full && hints.rows * hints.cols == length) {
    stack.rows = hints.rows;
    stack.cols = hints.cols;
  }
  if (stack.rows == 0) {
    refuse("a row has {} values, which is not {} for any number of regions p", length,
           order == EdgeOrder::full ? "p x p" : "a triangle, p(p - 1)/2 or p(p + 1)/2,");
  }
  require_matrix_size(stack.rows, stack.cols);
  if (order == EdgeOrder::full) {
    stack.format = ", one full matrix a row";
    stack.read = [rows](std::size_t i, Matrix& full) { rows.slice(0, i).copy_to(full.values()); };
    return stack;
  }

  const std::string_view name = is_lower(order) ? "lower" : "upper";
  stack.format = fmt::format(", {} triangles{}", name, has_diagonal(order) ? " with diagonal" : "");
  std::vector<double> first(length);
  rows.slice(0, 0).copy_to(first);
  if (const auto shown = order_by_constant_diagonal(first); shown && shown != order) {
    refuse("the rows seem to include a constant diagonal; use --edge-order {}", name_of(*shown));
  }
  stack.read = [rows, order](std::size_t i, Matrix& full) {
    std::vector<double> values(rows.shape[1]);
    rows.slice(0, i).copy_to(values);
    fill_from_triangle(values, order, full);
  };
  if (order == EdgeOrder::lower) {
    stack.read_packed = [rows](std::size_t i, std::span<double> out) {
      rows.slice(0, i).copy_to(out);
    };
    stack.packed_singles = mapped_singles(rows);
  }
  return stack;
}

}  // namespace spinnerfit::io
