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
Eigen::Map<const DenseOf<Real>> as_transpose(const Layout& layout, const Real* packed) {
  return {packed, static_cast<Index>(layout.cols()), static_cast<Index>(layout.rows())};
}

/// The form of that transpose that has no more rows than columns.
Form wide_form(const Layout& layout) {
  return layout.cols() <= layout.rows() ? Form::plain : Form::transposed;
}

}  // namespace

template <typename Real>
NuclearNorm<Real>::NuclearNorm(const Layout& layout, Index matrices)
    : layout_(layout),
      spectrum_(shorter_side(layout)),
      input_(matrices * packed_size(layout)),
      gram_(layout.is_symmetric() ? 0 : packed_size(Layout::symmetric(shorter_side(layout)))) {}

template <typename Real>
Shrunk NuclearNorm<Real>::shrink(double threshold, PaddedVector<Real>& result) {
  Shrunk all;
  for (Index from = 0; from < input_.size(); from += packed_size(layout_)) {
    const Real* const input = input_.data() + from;
    const auto [rank, norm] = layout_.is_symmetric()
                                  ? shrink_symmetric(input, threshold, result.data() + from)
                                  : shrink_general(input, threshold, result.data() + from);
    all.ranks.push_back(static_cast<int>(rank));
    all.nuclear_norm += norm;
  }
  return all;
}

template <typename Real>
std::pair<Index, double> NuclearNorm<Real>::shrink_symmetric(const Real* input, double threshold,
                                                             Real* result) {
  const Index rank = spectrum_.find(input, threshold);
  const auto limit = static_cast<Real>(threshold);
  auto values = spectrum_.values();
  values -= values.cwiseMax(-limit).cwiseMin(limit);
  spectrum_.compose(result);
  // A sum of unit vectors' outer products has at most this norm, whether they are orthogonal or
  // not.
  return {rank, values.cwiseAbs().sum()};
}

/// With the wide form M and M M' = Z S^2 Z', the result is Z (1 - threshold / S) Z' M.
template <typename Real>
std::pair<Index, double> NuclearNorm<Real>::shrink_general(const Real* input, double threshold,
                                                           Real* result) {
  pack_gram(input);
  const Index rank = spectrum_.find(gram_.data(), threshold * threshold);
  const Form wide = wide_form(layout_);
  const Form tall = wide == Form::plain ? Form::transposed : Form::plain;
  DenseOf<Real> other =
      product<Real>(as_transpose(layout_, input), tall, spectrum_.vectors(), Form::plain);
  double nuclear_norm = 0.0;
  for (Index k = 0; k < rank; ++k) {
    const double singular = other.col(k).norm();
    const double kept = std::max(singular - threshold, 0.0);
    other.col(k) *= static_cast<Real>(kept > 0.0 ? kept / singular : 0.0);
    nuclear_norm += kept;
  }
  const DenseOf<Real> shrunk =
      wide == Form::plain
          ? product<Real>(spectrum_.vectors(), Form::plain, other, Form::transposed)
          : product<Real>(other, Form::plain, spectrum_.vectors(), Form::transposed);
  std::copy_n(shrunk.data(), shrunk.size(), result);
  return {rank, nuclear_norm};
}

template <typename Real>
double NuclearNorm<Real>::spectral_norm() {
  double largest = 0.0;
  for (Index from = 0; from < input_.size(); from += packed_size(layout_)) {
    const Real* const input = input_.data() + from;
    if (!layout_.is_symmetric()) pack_gram(input);
    largest = std::max(largest, layout_.is_symmetric() ? spectrum_.norm(input)
                                                       : std::sqrt(spectrum_.norm(gram_.data())));
  }
  return largest;
}

template <typename Real>
double NuclearNorm<Real>::value(const PaddedVector<Real>& packed, double tolerance) {
  if (!layout_.is_symmetric())
    return singular_values(layout_, (*packed).template cast<double>()).sum();
  double sum = 0.0;
  for (Index from = 0; from < packed.size(); from += packed_size(layout_))
    sum += spectrum_.sum_of_sizes(packed.data() + from, tolerance);
  return sum;
}

template <typename Real>
void NuclearNorm<Real>::pack_gram(const Real* input) {
  const DenseOf<Real> lower = gram<Real>(as_transpose(layout_, input), wide_form(layout_));
  Layout::symmetric(lower.rows()).for_each_edge([&](Index index, Index first, Index second) {
    (*gram_)[index] = lower(second, first);
  });
  (*gram_).tail(lower.rows()) = lower.diagonal();
}

template class NuclearNorm<float>;
template class NuclearNorm<double>;

}  // namespace spinnerfit
