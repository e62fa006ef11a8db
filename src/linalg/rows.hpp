// Matrices and vectors as the kernels need them: aligned, and padded with zeros.
#pragma once

#include <new>
#include <vector>

#include "linalg/eigen.hpp"
#include "linalg/kernels.hpp"

namespace spinnerfit {

class Workers;

template <typename Real>
struct CacheLineAllocator {
  using value_type = Real;  // NOLINT(readability-identifier-naming)
  static constexpr std::align_val_t alignment{64};

  CacheLineAllocator() = default;
  template <typename Other>
  explicit CacheLineAllocator(const CacheLineAllocator<Other>& /*other*/) {}
  Real* allocate(std::size_t count) {
    return static_cast<Real*>(::operator new(count * sizeof(Real), alignment));
  }
  void deallocate(Real* values, std::size_t /*count*/) { ::operator delete(values, alignment); }
  bool operator==(const CacheLineAllocator&) const = default;
};

template <typename Real>
class PaddedVector {
 public:
  PaddedVector() = default;
  /// A kernel may start at any entry, so the padding is a whole one more.
  explicit PaddedVector(Index size)
      : size_(size), values_(kernels::padded(size) + kernels::padding) {}
  template <typename Derived>
  explicit PaddedVector(const Eigen::DenseBase<Derived>& values) : PaddedVector(values.size()) {
    **this = values.derived().template cast<Real>();
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Real* data() { return values_.data(); }
  [[nodiscard]] const Real* data() const { return values_.data(); }
  /// The entries without the padding, for Eigen's expressions.
  Eigen::Map<VectorOf<Real>, Eigen::Aligned16> operator*() { return {data(), size_}; }
  Eigen::Map<const VectorOf<Real>, Eigen::Aligned16> operator*() const { return {data(), size_}; }

 private:
  Index size_ = 0;
  std::vector<Real, CacheLineAllocator<Real>> values_;
};

/// Vectors that go through one product together.
template <typename Real>
struct Batch {
  std::vector<const Real*> inputs;
  std::vector<Real*> outputs;

  /// Both hold `count` vectors, one after another.
  void add(const PaddedVector<Real>& input, PaddedVector<Real>& output, Index count = 1) {
    for (Index k = 0; k < count; ++k) {
      inputs.push_back(input.data() + k * (input.size() / count));
      outputs.push_back(output.data() + k * (output.size() / count));
    }
  }
  void clear() {
    inputs.clear();
    outputs.clear();
  }
};

/// A row-major matrix M.
template <typename Real>
class Rows {
 public:
  Rows() = default;
  Rows(Index rows, Index cols)
      : rows_(rows), cols_(cols), stride_(stride_for(cols)), values_(rows * stride_) {}

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return cols_; }

  /// M', whose columns are the rows.
  [[nodiscard]] Eigen::Map<DenseOf<Real>, 0, Eigen::OuterStride<>> transposed() {
    return {values_.data(), cols_, rows_, Eigen::OuterStride<>(stride_)};
  }
  [[nodiscard]] Eigen::Map<const DenseOf<Real>, 0, Eigen::OuterStride<>> transposed() const {
    return {values_.data(), cols_, rows_, Eigen::OuterStride<>(stride_)};
  }

  /// output = M input, for each pair of the batch.
  template <typename Value = Real>
  void multiply(const Batch<Value>& batch, Workers& workers) const;
  /// output = M' input, for each pair of the batch.
  template <typename Value = Real>
  void multiply_transposed(const Batch<Value>& batch, Workers& workers) const;

 private:
  /// An odd number of cache lines, so that neighbouring rows do not share cache sets.
  static Index stride_for(Index cols) { return kernels::padded(cols) | kernels::padding; }

  Index rows_ = 0;
  Index cols_ = 0;
  Index stride_ = 0;
  PaddedVector<Real> values_;
};

}  // namespace spinnerfit
