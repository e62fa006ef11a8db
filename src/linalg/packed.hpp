// A coefficient matrix as one vector: its edges in the layout's order and then, if it is symmetric,
// its diagonal. With a matrix for each class, one such vector follows another, and the full
// matrices stand one below another.
#pragma once

#include "linalg/eigen.hpp"
#include "spinnerfit/layout.hpp"

namespace spinnerfit {

inline Index edge_count(const Layout& layout) { return static_cast<Index>(layout.edges()); }

inline Index packed_size(const Layout& layout) {
  return edge_count(layout) + (layout.is_symmetric() ? static_cast<Index>(layout.rows()) : 0);
}

/// How many times an edge stands in the full matrix.
inline double multiplicity(const Layout& layout) { return layout.is_symmetric() ? 2.0 : 1.0; }

/// The sum over the full matrices of a packed expression.
template <typename Derived>
double full_sum(const Layout& layout, const Eigen::DenseBase<Derived>& packed) {
  const Index edges = edge_count(layout);
  const Index size = packed_size(layout);
  double sum = 0.0;
  for (Index from = 0; from < packed.size(); from += size) {
    sum += multiplicity(layout) * packed.segment(from, edges).sum() +
           packed.segment(from + edges, size - edges).sum();
  }
  return sum;
}

/// The edges alone, with a column for each matrix.
inline Eigen::Map<const Dense, 0, Eigen::OuterStride<>> edges_of(const Layout& layout,
                                                                 const Vector& packed) {
  const Index size = packed_size(layout);
  return {packed.data(), edge_count(layout), packed.size() / size, Eigen::OuterStride<>(size)};
}

template <typename Derived>
double frobenius_norm(const Layout& layout, const Eigen::MatrixBase<Derived>& packed) {
  return std::sqrt(full_sum(layout, packed.cwiseAbs2()));
}

Dense to_full(const Layout& layout, const Vector& packed);
/// Reads the upper triangle of a symmetric matrix.
Vector to_packed(const Layout& layout, const Dense& full);

/// Those of every matrix, in no particular order.
Vector singular_values(const Layout& layout, const Vector& packed);

}  // namespace spinnerfit
