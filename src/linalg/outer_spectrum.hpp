#pragma once

#include <vector>

#include "linalg/kernels.hpp"
#include "linalg/rows.hpp"

namespace spinnerfit {

/// The eigenpairs of a symmetric matrix whose eigenvalues exceed a threshold in size: all that the
/// nuclear norm's proximal step needs. It holds its workspace, so that no call allocates.
///
/// A packed matrix is its strict upper triangle, column by column, and then its diagonal.
template <typename Real>
class OuterSpectrum {
 public:
  explicit OuterSpectrum(Index size, const kernels::Table<Real>& table = kernels::fastest<Real>());

  [[nodiscard]] Index size() const { return size_; }

  /// Finds the pairs, in rising order, and returns how many there are.
  Index find(const Real* packed, double threshold);
  [[nodiscard]] Eigen::Map<VectorOf<Real>> values() { return {values_.data(), count_}; }
  /// Unit vectors, in columns.
  [[nodiscard]] Eigen::Map<DenseOf<Real>, 0, Eigen::OuterStride<>> vectors() {
    return {vectors_.data(), size_, count_, Eigen::OuterStride<>(stride_)};
  }
  /// Writes the sum of value * vector * vector', for the values as they now are.
  void compose(Real* packed);

  /// The largest size of an eigenvalue, rounded up.
  double norm(const Real* packed);
  /// The sum of all eigenvalues' sizes, rounded up by a small part of the share `tolerance`.
  double sum_of_sizes(const Real* packed, double tolerance = 0.0);

 private:
  kernels::Reduction<Real> reduction();
  /// Tridiagonalises the matrix divided by the unit that it returns, which bounds its norm.
  double reduce(const Real* packed);
  [[nodiscard]] Index count_below(double shift) const;
  bool orthogonalize_neighbours();
  void find_with_lapack(const Real* packed, double threshold);

  const kernels::Table<Real>* table_;
  Index size_;
  Index stride_;
  Index count_ = 0;
  PaddedVector<Real> columns_, diagonal_, beside_, reflector_scales_, scratch_;
  PaddedVector<Real> ranks_, lower_, upper_, values_, vectors_;
};

}  // namespace spinnerfit
