#include "solver/spectrum.hpp"

#include <algorithm>

namespace spinnerfit {
namespace {

template <typename Real>
Spectrum wide_spectrum(const Layout& layout, const RowMatrix& design) {
  const Index n = design.rows();
  DenseOf<Real> kernel = gram<Real>(design.as<Real>().transposed(), Form::transposed);
  Spectrum spectrum{multiplicity(layout) * diagonalize(kernel).cwiseMax(0.0),
                    RowMatrix(n, n, design.precision())};
  for (Index k = 0; k < n; ++k) spectrum.vectors.set_row(k, kernel.col(k).template cast<double>());
  return spectrum;
}

/// Calls `visit(from, block)` for groups of the design's rows, as columns in double precision.
template <typename Visit>
void for_each_block(const RowMatrix& design, Visit visit) {
  constexpr Index most = 1024;
  for (Index from = 0; from < design.rows(); from += most) {
    Dense block(design.cols(), std::min(most, design.rows() - from));
    for (Index i = 0; i < block.cols(); ++i) block.col(i) = design.row(from + i);
    visit(from, block);
  }
}

/// With A = Q S V', Q' = S^-1 V' A'.
Spectrum tall_spectrum(const Layout& layout, const RowMatrix& design) {
  const Eigenpairs pairs = edge_eigenpairs(design);
  const Dense map = pairs.vectors * pairs.values.cwiseSqrt().cwiseInverse().asDiagonal();
  Dense vectors(design.rows(), map.cols());
  for_each_block(design, [&](Index from, const Dense& block) {
    vectors.middleRows(from, block.cols()) = product(block, Form::transposed, map, Form::plain);
  });
  Spectrum spectrum{multiplicity(layout) * pairs.values,
                    RowMatrix(map.cols(), design.rows(), design.precision())};
  for (Index k = 0; k < map.cols(); ++k) spectrum.vectors.set_row(k, vectors.col(k));
  return spectrum;
}

}  // namespace

Eigenpairs edge_eigenpairs(const RowMatrix& design) {
  Dense sum = Dense::Zero(design.cols(), design.cols());
  for_each_block(design, [&](Index, const Dense& block) { sum += gram(block, Form::plain); });
  const Eigenpairs pairs = symmetric_eigenpairs(std::move(sum));
  const Index rank = (pairs.values.array() > 1e-13 * pairs.values.maxCoeff()).count();
  return {pairs.values.tail(rank), pairs.vectors.rightCols(rank)};
}

Vector Spectrum::to_eigenbasis(const Vector& vector, Workers& workers) const {
  return vectors.cols() == 0 ? vector : vectors.times(vector, workers);
}

Vector Spectrum::from_eigenbasis(const Vector& vector, Workers& workers) const {
  return vectors.cols() == 0 ? vector : vectors.transposed_times(vector, workers);
}

Spectrum kernel_spectrum(const Layout& layout, const RowMatrix& design) {
  if (design.rows() > design.cols()) return tall_spectrum(layout, design);
  return design.precision() != Precision::full ? wide_spectrum<float>(layout, design)
                                               : wide_spectrum<double>(layout, design);
}

}  // namespace spinnerfit
