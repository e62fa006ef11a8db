// The eigenpairs of the kernel K = (<A_i, A_j>), which every solver's linear systems use.
#pragma once

#include "linalg/lapack.hpp"
#include "linalg/packed.hpp"
#include "linalg/parallel.hpp"
#include "linalg/row_matrix.hpp"

namespace spinnerfit {

/// With more subjects than edges, only the pairs with a positive value. A sketch has only estimates
/// of the leading ones.
struct Spectrum {
  Vector values;
  /// One eigenvector a row. None at all means that K is diagonal.
  RowMatrix vectors;
  /// The mean eigenvalue, of those that can be positive.
  double mean = values.size() > 0 ? values.mean() : 0.0;
  /// For a sketch: by how much K may exceed it in any direction, and the pairs' unit vectors among
  /// the edges, in columns.
  double shortfall = 0.0;
  DenseOf<float> edge_vectors{};

  [[nodiscard]] bool is_sketch() const { return edge_vectors.size() > 0; }
  /// These take one vector, or several one after another.
  [[nodiscard]] Vector to_eigenbasis(const Vector& vector, Workers& workers) const;
  [[nodiscard]] Vector from_eigenbasis(const Vector& vector, Workers& workers) const;
};

/// Of the rows of a design, which are matrices of this layout.
Spectrum kernel_spectrum(const Layout& layout, const RowMatrix& design);

/// Beyond this many subjects and edges, the cubic cost of all pairs outweighs what they save.
inline bool calls_for_sketch(Index subjects, Index edges) {
  return std::min(subjects, edges) > 3000;
}

/// In time and memory that grow only as the design does.
Spectrum sketch_spectrum(const Layout& layout, const RowMatrix& design, Workers& workers);

/// The eigenpairs of A'A that are positive beyond rounding.
Eigenpairs edge_eigenpairs(const RowMatrix& design);

}  // namespace spinnerfit
