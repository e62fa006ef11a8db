// All kernels for one vector unit. The includer defines `vector_bytes` and `registers`.

#include "linalg/kernels/pack.inl"

#include "linalg/kernels/eigenvalues.inl"
#include "linalg/kernels/eigenvectors.inl"
#include "linalg/kernels/products.inl"
#include "linalg/kernels/tridiagonal.inl"
#include "linalg/kernels/vectors.inl"

template <typename Real>
Table<Real> table(std::string_view name) {
  return {name,
          dot_rows<Real, Real>,
          combine_rows<Real, Real>,
          dot_rows<Real, float>,
          combine_rows<Real, float>,
          tridiagonalize<Real>,
          bisect<Real>,
          eigenvectors<Real>,
          dot<Real>,
          add_multiple<Real>};
}
