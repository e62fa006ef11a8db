// The solver's hot loops, compiled for each vector unit and chosen when the program starts.
//
// BLAS and LAPACK suit neither job. A product with a dozen vectors spends half of its time there in
// repacking the design, and a full eigendecomposition finds many vectors that are then dropped.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace spinnerfit::kernels {

using Size = std::ptrdiff_t;

/// Kernels read and write whole vectors, so every row is padded with zeros to a multiple of this.
constexpr Size padding = 16;
constexpr Size padded(Size size) { return (size + padding - 1) / padding * padding; }

/// Part of a row-major matrix. `cols` is a multiple of `padding`.
template <typename Real>
struct Panel {
  const Real* values;
  Size stride;
  Size rows;
  Size cols;
};

/// A symmetric matrix on its way to tridiagonal form. All arrays have `stride` entries a column.
template <typename Real>
struct Reduction {
  Size size;
  Size stride;
  /// On entry the strict upper triangle, with zeros elsewhere; then the Householder vectors.
  Real* columns;
  Real* diagonal;
  /// Entry k joins k - 1 and k.
  Real* beside;
  Real* reflector_scales;
  /// `9 * padding * stride` entries.
  Real* scratch;
  /// As large as `columns`, for the matrix while it is reduced.
  Real* bands;
};

template <typename Real>
struct Table {
  std::string_view name;
  /// outputs[v][row] = <the panel's row, inputs[v]>, for v < count.
  void (*dot_rows)(Panel<Real>, const Real* const* inputs, Real* const* outputs, Size count);
  /// outputs[v] = the sum over rows of inputs[v][row] * the panel's row, for v < count.
  void (*combine_rows)(Panel<Real>, const Real* const* inputs, Real* const* outputs, Size count);

  /// The same two for a panel in single precision.
  void (*dot_single_rows)(Panel<float>, const Real* const*, Real* const*, Size);
  void (*combine_single_rows)(Panel<float>, const Real* const*, Real* const*, Size);

  /// Householder reduction of a matrix whose entries are at most 1 in size.
  void (*tridiagonalize)(const Reduction<Real>&);
  /// Narrows each bracket onto the eigenvalue of that rank (from 0) of a tridiagonal matrix of
  /// norm at most 1, in `steps` halvings. The three arrays are padded.
  void (*bisect)(const Reduction<Real>&, const Real* ranks, Real* lower, Real* upper, Size count,
                 int steps);
  /// Unit eigenvectors of the original matrix, in rows of `stride` entries, for approximate
  /// eigenvalues, which it refines. Vectors of close eigenvalues are not yet orthogonal.
  void (*eigenvectors)(const Reduction<Real>&, Real* values, Real* vectors, Size count);

  /// These two need no padding.
  Real (*dot)(const Real* a, const Real* b, Size size);
  void (*add_multiple)(Real* sum, Real factor, const Real* values, Size size);
};

/// The tables that this processor can run, fastest first.
template <typename Real>
const std::vector<Table<Real>>& available();

template <typename Real>
const Table<Real>& fastest() {
  return available<Real>().front();
}

}  // namespace spinnerfit::kernels
