// Householder reduction, from the last column to the first. Each step's update A -= v w' + w v'
// is put off until the next step's product A u, so that the matrix is swept once a step.
//
// The sweep goes along bands of rows, whose parts of v, w and u stay in registers. A band holds its
// entries column by column, from its own block on the diagonal, which is whole.

template <typename Real>
constexpr Size band_packs = 2 * width<Real> <= padding ? 2 : 1;
template <typename Real>
constexpr Size band_rows = band_packs<Real> * width<Real>;

/// The entries of the band that begins at `row`, in one column.
template <typename Real>
Real* in_band(const Reduction<Real>& r, Size row, Size col) {
  return r.bands + row * r.stride + col * band_rows<Real>;
}

template <typename Real>
void fill_bands(const Reduction<Real>& r) {
  constexpr Size rows = band_rows<Real>;
  for (Size row = 0; row < r.size; row += rows) {
    for (Size col = row; col < r.size; ++col) {
      Real* const entries = in_band(r, row, col);
      std::memcpy(entries, r.columns + col * r.stride + row, rows * sizeof(Real));
      if (col >= row + rows) continue;
      entries[col - row] = r.diagonal[col];
      for (Size k = row; k < col; ++k) in_band(r, row, k)[col - row] = entries[k - row];
    }
  }
}

/// Applies the pending update to a band's first `active` columns, and writes its rows of A u. Beyond
/// its own block, it also adds a pack for each column to `dots`, for the transpose's rows.
template <typename Real, bool First>
[[gnu::always_inline]] inline void sweep_band(const Reduction<Real>& r, Size row, Size active, const Real* v, const Real* w,
                const Real* u, Real* product, Real* dots) {
  constexpr Size packs = band_packs<Real>;
  Pack<Real> v_row[packs];
  Pack<Real> w_row[packs];
  Pack<Real> u_row[packs];
  Pack<Real> sums[packs] = {};
#pragma GCC unroll 8
  for (Size k = 0; k < packs; ++k) {
    v_row[k] = load(v + row + k * width<Real>);
    w_row[k] = load(w + row + k * width<Real>);
    u_row[k] = load(u + row + k * width<Real>);
  }
  Real* at = in_band(r, row, row);
  Size col = row;
  for (const Size end = std::min(row + band_rows<Real>, active); col < end; ++col, at += band_rows<Real>) {
    const Real v_col = v[col];
    const Real w_col = w[col];
    const Real u_col = u[col];
#pragma GCC unroll 8
    for (Size k = 0; k < packs; ++k) {
      const Pack<Real> entries = load(at + k * width<Real>) - v_row[k] * w_col - w_row[k] * v_col;
      store(at + k * width<Real>, entries);
      sums[k] += entries * u_col;
    }
  }
  for (; col < active; ++col, at += band_rows<Real>) {
    const Real v_col = v[col];
    const Real w_col = w[col];
    const Real u_col = u[col];
    Pack<Real> dot = First ? Pack<Real>{} : load(dots + col * width<Real>);
#pragma GCC unroll 8
    for (Size k = 0; k < packs; ++k) {
      const Pack<Real> entries = load(at + k * width<Real>) - v_row[k] * w_col - w_row[k] * v_col;
      store(at + k * width<Real>, entries);
      sums[k] += entries * u_col;
      dot += entries * u_row[k];
    }
    store(dots + col * width<Real>, dot);
  }
#pragma GCC unroll 8
  for (Size k = 0; k < packs; ++k) store(product + row + k * width<Real>, sums[k]);
}

/// Brings column `k` up to date and turns it into the reflector u, with H = I - scale u u'.
template <typename Real>
void make_reflector(const Reduction<Real>& r, Size k, const Real* v, const Real* w) {
  Real* const column = r.columns + k * r.stride;
  const auto entry = [&](Size row) { return in_band(r, row - row % band_rows<Real>, k) + row % band_rows<Real>; };
  Pack<Real> squares = {};
  for (Size row = 0; row < k; row += width<Real>) {
    const Pack<Real> entries = first<Real>(load(entry(row)) - load(v + row) * w[k] - load(w + row) * v[k], k - row);
    store(column + row, entries);
    squares += entries * entries;
  }
  r.diagonal[k] = *entry(k) - 2 * v[k] * w[k];
  const Real norm = std::sqrt(total<Real>(squares));
  const Real pivot = column[k - 1];
  constexpr Real negligible = std::numeric_limits<Real>::epsilon() / 1024;
  r.beside[k] = -std::copysign(norm, pivot);
  r.reflector_scales[k] = norm > negligible ? 1 / (norm * (norm + std::abs(pivot))) : 0;
  column[k - 1] = pivot - r.beside[k];
}

template <typename Real>
void tridiagonalize(const Reduction<Real>& given) {
  const Reduction<Real> r = given;
  Real* const w = r.scratch;
  Real* const product = w + r.stride;
  Real* const dots = product + r.stride;
  std::fill_n(w, r.stride, Real(0));
  fill_bands(r);
  const Real* v = r.columns;  // Column 0 is all zero: no update is pending.
  for (Size k = r.size - 1; k > 0; --k) {
    make_reflector(r, k, v, w);
    const Real* const u = r.columns + k * r.stride;
    sweep_band<Real, true>(r, 0, k, v, w, u, product, dots);
    for (Size row = band_rows<Real>; row < k; row += band_rows<Real>) sweep_band<Real, false>(r, row, k, v, w, u, product, dots);

    // With q = scale A u, the update's second vector is w = q - (scale u'q / 2) u.
    const Real scale = r.reflector_scales[k];
    Pack<Real> overlap = {};
    for (Size row = 0; row < k; row += width<Real>) {
      Pack<Real> sum = load(product + row);
      if (row >= band_rows<Real>) sum += totals<Real>(dots + row * width<Real>);
      const Pack<Real> q = first<Real>(sum * scale, k - row);
      overlap += q * load(u + row);
      store(w + row, q);
    }
    const Real along = scale * total<Real>(overlap) / 2;
    for (Size row = 0; row < k; row += width<Real>) {
      store(w + row, load(w + row) - along * load(u + row));
    }
    w[k] = 0;
    v = u;
  }
  r.diagonal[0] = *in_band(r, 0, 0) - 2 * v[0] * w[0];
  r.beside[0] = 0;
}
