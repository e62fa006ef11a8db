#include "linalg/packed.hpp"

#include "linalg/lapack.hpp"

namespace spinnerfit {

Dense to_full(const Layout& layout, const Vector& packed) {
  Dense full = view(layout.unpack({packed.data(), layout.edges()}));
  if (layout.is_symmetric()) full.diagonal() = packed.tail(full.rows());
  return full;
}

Vector to_packed(const Layout& layout, const Dense& full) {
  Vector packed(packed_size(layout));
  layout.for_each_edge([&](Index index, Index row, Index col) { packed[index] = full(row, col); });
  if (layout.is_symmetric()) packed.tail(full.rows()) = full.diagonal();
  return packed;
}

Vector singular_values(const Layout& layout, const Vector& packed) {
  if (layout.is_symmetric()) return symmetric_eigenvalues(to_full(layout, packed)).cwiseAbs();
  return singular_values(to_full(layout, packed));
}

}  // namespace spinnerfit
