#include "linalg/row_matrix.hpp"

namespace spinnerfit {

namespace {

/// `multiply` fills a batch's outputs, of `size` entries each, from `count` inputs.
template <typename Real, typename Multiply>
Vector batched(const Eigen::Ref<const Vector>& vectors, Index count, Index size,
               Multiply multiply) {
  const PaddedVector<Real> inputs(vectors);
  PaddedVector<Real> outputs(count * size);
  Batch<Real> batch;
  batch.add(inputs, outputs, count);
  multiply(batch);
  return (*outputs).template cast<double>();
}

template <typename Multiply>
Vector in_precision(Precision precision, const Eigen::Ref<const Vector>& vectors, Index each,
                    Index size, Multiply multiply) {
  const Index count = each > 0 ? vectors.size() / each : 1;
  return precision == Precision::single ? batched<float>(vectors, count, size, multiply)
                                        : batched<double>(vectors, count, size, multiply);
}

}  // namespace

RowMatrix::RowMatrix(Index rows, Index cols, Precision precision) : precision_(precision) {
  if (precision != Precision::full) {
    storage_.emplace<Rows<float>>(rows, cols);
  } else {
    storage_.emplace<Rows<double>>(rows, cols);
  }
}

Index RowMatrix::rows() const {
  return std::visit([](const auto& matrix) { return matrix.rows(); }, storage_);
}

Index RowMatrix::cols() const {
  return std::visit([](const auto& matrix) { return matrix.cols(); }, storage_);
}

void RowMatrix::set_row(Index row, const Eigen::Ref<const Vector>& values, double factor) {
  std::visit(
      [&]<typename Real>(Rows<Real>& matrix) {
        matrix.transposed().col(row) = (factor * values).cast<Real>();
      },
      storage_);
}

Vector RowMatrix::row(Index row) const {
  return std::visit(
      [&](const auto& matrix) -> Vector {
        return matrix.transposed().col(row).template cast<double>();
      },
      storage_);
}

Vector RowMatrix::column(Index col) const {
  return std::visit(
      [&](const auto& matrix) -> Vector {
        return matrix.transposed().row(col).template cast<double>();
      },
      storage_);
}

Vector RowMatrix::times(const Eigen::Ref<const Vector>& vectors, Workers& workers,
                        Index stride) const {
  return in_precision(precision_, vectors, std::max(stride, cols()), rows(),
                      [&](const auto& batch) { multiply(batch, workers); });
}

Vector RowMatrix::transposed_times(const Vector& vectors, Workers& workers, Index stride) const {
  return in_precision(precision_, vectors, rows(), std::max(stride, cols()),
                      [&](const auto& batch) { multiply_transposed(batch, workers); });
}

}  // namespace spinnerfit
