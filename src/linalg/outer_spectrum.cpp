#include "linalg/outer_spectrum.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

/// Bisection leaves an eigenvalue's error so far below `close_gap` that inverse iteration separates
/// all vectors that are further apart. Both are relative to the matrix's norm.
template <typename Real>
constexpr int halvings = sizeof(Real) == 4 ? 16 : 30;
template <typename Real>
constexpr Real close_gap = sizeof(Real) == 4 ? 2e-3 : 1e-4;

/// Eigenvectors decay to denormal numbers, which x86 processors multiply a hundred times slower.
class FlushDenormals {
#ifdef __x86_64__
 public:
  FlushDenormals() { __builtin_ia32_ldmxcsr(saved_ | 0x8040U); }
  ~FlushDenormals() { __builtin_ia32_ldmxcsr(saved_); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  unsigned saved_ = __builtin_ia32_stmxcsr();
#endif
};

constexpr Index triangle(Index size) { return size * (size - 1) / 2; }

}  // namespace

template <typename Real>
OuterSpectrum<Real>::OuterSpectrum(Index size, const kernels::Table<Real>& table)
    : table_(&table),
      size_(size),
      stride_(kernels::padded(size) | kernels::padding),
      columns_(stride_ * stride_),
      diagonal_(stride_),
      beside_(stride_ + 1),
      reflector_scales_(stride_),
      scratch_(9 * kernels::padding * stride_),
      ranks_(stride_),
      lower_(stride_),
      upper_(stride_),
      values_(stride_),
      vectors_(stride_ * stride_) {}

template <typename Real>
kernels::Reduction<Real> OuterSpectrum<Real>::reduction() {
  return {size_,           stride_,
          columns_.data(), diagonal_.data(),
          beside_.data(),  reflector_scales_.data(),
          scratch_.data(), vectors_.data()};
}

template <typename Real>
double OuterSpectrum<Real>::reduce(const Real* packed) {
  using Entries = Eigen::Map<const VectorOf<Real>>;
  const Real largest = Entries(packed, triangle(size_) + size_).cwiseAbs().maxCoeff();
  if (!(largest > std::numeric_limits<Real>::min())) return 0.0;
  const Real scale = 1 / largest;
  for (Index col = 1; col < size_; ++col) {
    (*columns_).segment(col * stride_, col) = scale * Entries(packed + triangle(col), col);
  }
  (*diagonal_).head(size_) = scale * Entries(packed + triangle(size_), size_);
  table_->tridiagonalize(reduction());

  const Real gershgorin =
      Real(1.001) * ((*diagonal_).head(size_).cwiseAbs() + (*beside_).head(size_).cwiseAbs())
                        .binaryExpr((*beside_).segment(1, size_),
                                    [](Real sum, Real next) { return sum + std::abs(next); })
                        .maxCoeff();
  *diagonal_ /= gershgorin;
  *beside_ /= gershgorin;
  return static_cast<double>(gershgorin) / scale;
}

template <typename Real>
Index OuterSpectrum<Real>::count_below(double shift) const {
  Index count = 0;
  double pivot = 1.0;
  for (Index i = 0; i < size_; ++i) {
    const double beside = beside_.data()[i];
    pivot = diagonal_.data()[i] - shift - beside * beside / pivot;
    if (std::abs(pivot) < 1e-150) pivot = -1e-150;
    count += pivot < 0.0 ? 1 : 0;
  }
  return count;
}

template <typename Real>
Index OuterSpectrum<Real>::find(const Real* packed, double threshold) {
  [[maybe_unused]] const FlushDenormals flush;
  count_ = 0;
  const double unit = reduce(packed);
  if (!(unit > threshold)) return 0;
  const double inner = threshold / unit;
  const Index negative = count_below(-inner);
  const Index positive = size_ - std::max(negative, count_below(inner));
  count_ = negative + positive;
  for (Index k = 0; k < count_; ++k) {
    const bool low = k < negative;
    (*ranks_)[k] = static_cast<Real>(low ? k : size_ - count_ + k);
    (*lower_)[k] = static_cast<Real>(low ? -1.0 : inner);
    (*upper_)[k] = static_cast<Real>(low ? -inner : 1.0);
  }
  table_->bisect(reduction(), ranks_.data(), lower_.data(), upper_.data(), count_, halvings<Real>);
  *values_ = (*lower_ + *upper_) / 2;
  table_->eigenvectors(reduction(), values_.data(), vectors_.data(), count_);
  if (orthogonalize_neighbours()) {
    values() *= static_cast<Real>(unit);
  } else {
    find_with_lapack(packed, threshold);
  }
  return count_;
}

/// False if an eigenvalue left its bracket or two vectors came out nearly the same.
template <typename Real>
bool OuterSpectrum<Real>::orthogonalize_neighbours() {
  const Real slack = std::ldexp(Real(8), -halvings<Real>);
  Index first = 0;
  for (Index k = 0; k < count_; ++k) {
    if (!(std::abs(values()[k] - (*lower_)[k]) <= slack)) return false;
    while ((*lower_)[k] - (*lower_)[first] > close_gap<Real>) ++first;
    if (first == k) continue;
    auto vector = vectors().col(k);
    for (Index j = first; j < k; ++j) vector -= vectors().col(j).dot(vector) * vectors().col(j);
    const Real remaining = vector.norm();
    if (!(remaining > Real(0.03))) return false;
    vector /= remaining;
  }
  return true;
}

template <typename Real>
void OuterSpectrum<Real>::find_with_lapack(const Real* packed, double threshold) {
  Dense lower(size_, size_);
  for (Index col = 0; col < size_; ++col) {
    for (Index row = 0; row < col; ++row) lower(col, row) = packed[triangle(col) + row];
    lower(col, col) = packed[triangle(size_) + col];
  }
  const Eigenpairs pairs = symmetric_eigenpairs(std::move(lower));
  count_ = 0;
  for (Index k = 0; k < size_; ++k) {
    if (std::abs(pairs.values[k]) <= threshold) continue;
    const Index at = count_++;
    values()[at] = static_cast<Real>(pairs.values[k]);
    vectors().col(at) = pairs.vectors.col(k).cast<Real>();
  }
}

template <typename Real>
void OuterSpectrum<Real>::compose(Real* packed) {
  [[maybe_unused]] const FlushDenormals flush;
  constexpr Index block = kernels::padding;
  std::array<const Real*, block> inputs{};
  std::array<Real*, block> outputs{};
  for (Index from = 0; from < size_; from += block) {
    const Index count = std::min(block, size_ - from);
    for (Index c = 0; c < count; ++c) {
      Real* const factors = scratch_.data() + c * stride_;
      for (Index k = 0; k < count_; ++k) factors[k] = values()[k] * vectors()(from + c, k);
      inputs[c] = factors;
      outputs[c] = scratch_.data() + (block + c) * stride_;
    }
    table_->combine_rows({vectors_.data(), stride_, count_, from + block}, inputs.data(),
                         outputs.data(), count);
    for (Index c = 0; c < count; ++c) {
      std::copy_n(outputs[c], from + c, packed + triangle(from + c));
      packed[triangle(size_) + from + c] = outputs[c][from + c];
    }
  }
}

template <typename Real>
double OuterSpectrum<Real>::norm(const Real* packed) {
  [[maybe_unused]] const FlushDenormals flush;
  const double unit = reduce(packed);
  if (unit == 0.0) return 0.0;
  constexpr double epsilon = std::numeric_limits<Real>::epsilon();
  (*ranks_).head(2) << 0, static_cast<Real>(size_ - 1);
  (*lower_).head(2).setConstant(-1);
  (*upper_).head(2).setConstant(1);
  table_->bisect(reduction(), ranks_.data(), lower_.data(), upper_.data(), 2,
                 std::numeric_limits<Real>::digits - 2);
  // Certificates rest on this value, so the classical count confirms it.
  double bound = std::max(-(*lower_)[0], (*upper_)[1]);
  for (double step = epsilon; bound < 1.0; step *= 2) {
    if (count_below(-bound) == 0 && count_below(bound) == size_) break;
    bound += step;
  }
  // The reduction's own rounding error.
  return bound * unit * (1.0 + 2.0 * std::sqrt(static_cast<double>(size_)) * epsilon);
}

template <typename Real>
double OuterSpectrum<Real>::sum_of_sizes(const Real* packed, double tolerance) {
  [[maybe_unused]] const FlushDenormals flush;
  const double unit = reduce(packed);
  if (unit == 0.0) return 0.0;
  for (Index k = 0; k < size_; ++k) (*ranks_)[k] = static_cast<Real>(k);
  (*lower_).setConstant(-1);
  (*upper_).setConstant(1);
  // The sum is at least the Frobenius norm, and each size is too large by half a bracket.
  const double least = std::sqrt((*diagonal_).squaredNorm() + 2 * (*beside_).squaredNorm());
  const double steps = std::log2(static_cast<double>(size_) / (0.2 * tolerance * least + 1e-300));
  table_->bisect(reduction(), ranks_.data(), lower_.data(), upper_.data(), size_,
                 static_cast<int>(std::clamp(steps + 1.0, 8.0, sizeof(Real) == 4 ? 23.0 : 44.0)));
  return unit * (*upper_).cwiseMax(-*lower_).head(size_).template cast<double>().sum();
}

template class OuterSpectrum<float>;
template class OuterSpectrum<double>;

}  // namespace spinnerfit
