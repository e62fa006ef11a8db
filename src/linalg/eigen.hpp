// Eigen's types as the core uses them, and views of the interface's plain containers.
#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "spinnerfit/matrix.hpp"

namespace spinnerfit {

using Index = Eigen::Index;
template <typename Real>
using VectorOf = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
template <typename Real>
using DenseOf = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;
using Vector = VectorOf<double>;
using Dense = DenseOf<double>;
using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline Eigen::Map<const RowMajor> view(const Matrix& matrix) {
  return {matrix.values().data(), static_cast<Index>(matrix.rows()),
          static_cast<Index>(matrix.cols())};
}

inline Eigen::Map<const Vector> view(std::span<const double> values) {
  return {values.data(), static_cast<Index>(values.size())};
}

/// Vectors of this size that follow one another, and the reverse.
inline Dense as_columns(const Vector& vectors, Index size) {
  return Eigen::Map<const Dense>(vectors.data(), size, vectors.size() / size);
}

inline Eigen::Map<const Vector> in_sequence(const Eigen::Ref<const Dense>& columns) {
  return {columns.data(), columns.size()};
}

inline std::vector<double> to_std(const Vector& vector) {
  return {vector.data(), vector.data() + vector.size()};
}

inline Matrix to_matrix(const Dense& dense) {
  Matrix matrix(dense.rows(), dense.cols());
  Eigen::Map<RowMajor>(matrix.values().data(), dense.rows(), dense.cols()) = dense;
  return matrix;
}

}  // namespace spinnerfit
