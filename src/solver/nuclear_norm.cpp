#include "solver/nuclear_norm.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

Index shorter_side(const Layout& layout) {
  return static_cast<Index>(std::min(layout.rows(), layout.cols()));
}

/// A general matrix's packed entries, read by columns, are its transpose.
template <typename Real>
Eigen::Map<DenseOf<Real>> as_transpose(const Layout& layout, PaddedVector<Real>& packed) {
  return {packed.data(), static_cast<Index>(layout.cols()), static_cast<Index>(layout.rows())};
}

/// The form of that transpose that has no more rows than columns.
Form wide_form(const Layout& layout) {
  return layout.cols() <= layout.rows() ? Form::plain : Form::transposed;
}

}  // namespace

template <typename Real>
NuclearNorm<Real>::NuclearNorm(const Layout& layout)
    : layout_(layout),
      spectrum_(shorter_side(layout)),
      input_(packed_size(layout)),
      gram_(layout.is_symmetric() ? 0 : packed_size(Layout::symmetric(shorter_side(layout)))) {}

template <typename Real>
Shrunk NuclearNorm<Real>::shrink(double threshold, PaddedVector<Real>& result) {
  if (!layout_.is_symmetric()) return shrink_general(threshold, result);
  const Index rank = spectrum_.find(input_.data(), threshold);
  const auto limit = static_cast<Real>(threshold);
  auto values = spectrum_.values();
  values -= values.cwiseMax(-limit).cwiseMin(limit);
  spectrum_.compose(result.data());
  // A sum of unit vectors' outer products has at most this norm, whether they are orthogonal or
  // not.
  return {static_cast<int>(rank), values.cwiseAbs().sum()};
}

/// With the wide form M and M M' = Z S^2 Z', the result is Z (1 - threshold / S) Z' M.
template <typename Real>
Shrunk NuclearNorm<Real>::shrink_general(double threshold, PaddedVector<Real>& result) {
  pack_gram();
  const Index rank = spectrum_.find(gram_.data(), threshold * threshold);
  const Form wide = wide_form(layout_);
  const Form tall = wide == Form::plain ? Form::transposed : Form::plain;
  DenseOf<Real> other =
      product<Real>(as_transpose(layout_, input_), tall, spectrum_.vectors(), Form::plain);
  double nuclear_norm = 0.0;
  for (Index k = 0; k < rank; ++k) {
    const double singular = other.col(k).norm();
    const double kept = std::max(singular - threshold, 0.0);
    other.col(k) *= static_cast<Real>(kept > 0.0 ? kept / singular : 0.0);
    nuclear_norm += kept;
  }
  as_transpose(layout_, result) =
      wide == Form::plain
          ? product<Real>(spectrum_.vectors(), Form::plain, other, Form::transposed)
          : product<Real>(other, Form::plain, spectrum_.vectors(), Form::transposed);
  return {static_cast<int>(rank), nuclear_norm};
}

template <typename Real>
double NuclearNorm<Real>::spectral_norm() {
  if (layout_.is_symmetric()) return spectrum_.norm(input_.data());
  pack_gram();
  return std::sqrt(spectrum_.norm(gram_.data()));
}

template <typename Real>
double NuclearNorm<Real>::value(const PaddedVector<Real>& packed) {
  if (layout_.is_symmetric()) return spectrum_.sum_of_sizes(packed.data());
  return singular_values(layout_, (*packed).template cast<double>()).sum();
}

template <typename Real>
void NuclearNorm<Real>::pack_gram() {
  const DenseOf<Real> lower = gram<Real>(as_transpose(layout_, input_), wide_form(layout_));
  Layout::symmetric(lower.rows()).for_each_edge([&](Index index, Index first, Index second) {
    (*gram_)[index] = lower(second, first);
  });
  (*gram_).tail(lower.rows()) = lower.diagonal();
}

template class NuclearNorm<float>;
template class NuclearNorm<double>;

}  // namespace spinnerfit
