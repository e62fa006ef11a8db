#include "linalg/row_matrix.hpp"

namespace spinnerfit {

RowMatrix::RowMatrix(Index rows, Index cols, Precision precision) {
  if (precision == Precision::single) {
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

void RowMatrix::set_row(Index row, const Eigen::Ref<const Vector>& values) {
  std::visit([&]<typename Real>(
                 Rows<Real>& matrix) { matrix.transposed().col(row) = values.cast<Real>(); },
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

Vector RowMatrix::times(const Eigen::Ref<const Vector>& vector, Workers& workers) const {
  return std::visit(
      [&]<typename Real>(const Rows<Real>& matrix) -> Vector {
        const PaddedVector<Real> input(vector);
        PaddedVector<Real> output(matrix.rows());
        matrix.multiply({{input.data()}, {output.data()}}, workers);
        return (*output).template cast<double>();
      },
      storage_);
}

Vector RowMatrix::transposed_times(const Vector& vector, Workers& workers) const {
  return std::visit(
      [&]<typename Real>(const Rows<Real>& matrix) -> Vector {
        const PaddedVector<Real> input(vector);
        PaddedVector<Real> output(matrix.cols());
        matrix.multiply_transposed({{input.data()}, {output.data()}}, workers);
        return (*output).template cast<double>();
      },
      storage_);
}

}  // namespace spinnerfit
