#include "linalg/packed.hpp"

#include "linalg/lapack.hpp"

namespace spinnerfit {

Dense to_full(const Layout& layout, const Vector& packed) {
  const Index size = packed_size(layout);
  const auto rows = static_cast<Index>(layout.rows());
  Dense full(packed.size() / size * rows, layout.cols());
  for (Index k = 0; k * size < packed.size(); ++k) {
    auto own = full.middleRows(k * rows, rows);
    own = view(layout.unpack({&packed[k * size], layout.edges()}));
    if (layout.is_symmetric()) own.diagonal() = packed.segment((k + 1) * size - rows, rows);
  }
  return full;
}

Vector to_packed(const Layout& layout, const Dense& full) {
  const Index size = packed_size(layout);
  const auto rows = static_cast<Index>(layout.rows());
  Vector packed(full.rows() / rows * size);
  for (Index k = 0; k * size < packed.size(); ++k) {
    const auto own = full.middleRows(k * rows, rows);
    layout.for_each_edge(
        [&](Index index, Index row, Index col) { packed[k * size + index] = own(row, col); });
    if (layout.is_symmetric()) packed.segment((k + 1) * size - rows, rows) = own.diagonal();
  }
  return packed;
}

Vector singular_values(const Layout& layout, const Vector& packed) {
  const Index size = packed_size(layout);
  const auto count = static_cast<Index>(std::min(layout.rows(), layout.cols()));
  Vector values(packed.size() / size * count);
  for (Index k = 0; k * size < packed.size(); ++k) {
    const Dense full = to_full(layout, packed.segment(k * size, size));
    values.segment(k * count, count) = layout.is_symmetric()
                                           ? Vector(symmetric_eigenvalues(full).cwiseAbs())
                                           : singular_values(full);
  }
  return values;
}

}  // namespace spinnerfit
