#include "read/matrices/edge_storage.hpp"

#include <algorithm>
#include <cmath>

#include "cohort/edge_rows.hpp"
#include "cohort/label_order.hpp"
#include "read/bytes/limits.hpp"

namespace spinnerfit::io {
namespace {

/// Below this many values a cohort is small in any precision, and nothing is rounded.
constexpr double many_values = 64e6;

bool comes_in_single_precision(const MatrixSource& source, std::size_t matrix) {
  const Stack stack = source.open(matrix);
  Matrix full(stack.rows, stack.cols);
  reading(source.file_of(matrix), [&] { stack.read(source.only ? matrix : 0, full); });
  return std::ranges::all_of(full.values(), [](double value) {
    return !std::isfinite(value) || (std::abs(value) < 1e30 && static_cast<float>(value) == value);
  });
}

bool are_all_in_order(const std::vector<Extents>& matrices) {
  for (std::size_t i = 0; i < matrices.size(); ++i) {
    if (matrices[i] != Extents{i}) return false;
  }
  return true;
}

float* make_singles(SingleEdges& edges, std::size_t rows, std::size_t cols) {
  const auto values = std::make_shared<std::vector<float>>(rows * cols);
  edges = {{values, values->data()}, rows, cols};
  return values->data();
}

}  // namespace

EdgeStorage::EdgeStorage(const MatrixSource& source, const std::vector<Extents>& matrices,
                         bool as_stored, Dataset& dataset)
    : cohort_(dataset.cohort) {
  cohort_.edges = {};
  cohort_.single_edges = {};
  const std::size_t count = matrices.size();
  const std::size_t edges = cohort_.layout.edges();
  const double values = static_cast<double>(count) * static_cast<double>(edges);
  const bool single = values >= many_values && comes_in_single_precision(source, matrices[0][0]);
  const bool mapped = single && as_stored && source.only->packed_singles &&
                      cohort_.layout.is_symmetric() &&
                      dataset.recipe.transform == Transform::none && are_all_in_order(matrices);
  // A reader holds a whole matrix and a row, in double precision, and two may be at work.
  const double own =
      (mapped ? 0.0 : values * (single ? 4.0 : 8.0)) + 48.0 * static_cast<double>(edges);
  const std::string what = fmt::format("{} with {} edges each", counted(count, "subject"), edges);
  if (const auto& work = source.hints.options.memory_for_work) {
    require_memory(own + work(count, cohort_.layout), what + ", and the work on them,");
  } else {
    require_memory(own, what);
  }
  if (mapped) {
    cohort_.single_edges = {source.only->packed_singles, count, edges};
  } else if (single) {
    singles_ = make_singles(cohort_.single_edges, count, edges);
  } else {
    cohort_.edges = Matrix(count, edges);
  }
}

void EdgeStorage::fill(std::size_t subject,
                       const std::function<void(std::span<double>)>& read) const {
  if (!cohort_.single_edges.values) return read(cohort_.edges.row(subject));
  // Those that stay in the file are read too, to be checked.
  std::vector<double> row(cohort_.single_edges.cols);
  read(row);
  if (singles_ == nullptr) return;
  std::ranges::transform(row, singles_ + subject * row.size(), [](double value) {
    return static_cast<float>(std::abs(value) > 3e38 ? HUGE_VAL : value);
  });
}

/// In place, since a cohort may fill the memory.
void keep_entries(Matrix& matrix, const Extents& rows, const Extents& columns) {
  const std::size_t width = matrix.cols();
  if (matrix.rows() == 0 || (rows.size() == matrix.rows() && columns.size() == width)) return;
  std::vector<double> values = std::move(matrix).release();
  std::size_t next = 0;
  for (const std::size_t row : rows) {
    for (const std::size_t column : columns) values[next++] = values[row * width + column];
  }
  values.resize(next);
  matrix = Matrix(rows.size(), columns.size(), std::move(values));
}

void keep_edges(Cohort& cohort, const Extents& subjects, const Extents& edges) {
  keep_entries(cohort.edges, subjects, edges);
  const SingleEdges all = cohort.single_edges;
  if (!all.values || (subjects.size() == all.rows && edges.size() == all.cols)) return;
  float* next = make_singles(cohort.single_edges, subjects.size(), edges.size());
  for (const std::size_t subject : subjects) {
    for (const std::size_t edge : edges) *next++ = all.values.get()[subject * all.cols + edge];
  }
}

void keep_subjects(Cohort& cohort, const Extents& subjects) {
  keep_edges(cohort, subjects, in_order(EdgeRows(cohort).cols()));
  keep_entries(cohort.diagonals, subjects, in_order(cohort.diagonals.cols()));
}

void widen_edges(Cohort& cohort) {
  const SingleEdges all = std::exchange(cohort.single_edges, {});
  if (!all.values) return;
  cohort.edges =
      Matrix(all.rows, all.cols, {all.values.get(), all.values.get() + all.rows * all.cols});
}

}  // namespace spinnerfit::io
