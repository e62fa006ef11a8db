// Householder reduction, from the last column to the first. Each step's update A -= v w' + w v'
// is put off until the next step's product A u, so that the matrix is swept once a step.

/// Applies the pending update to the strict upper triangle of the first `active` columns, and
/// adds that triangle's and its transpose's products with `u` to `product`.
template <typename Real>
void update_and_multiply(const Reduction<Real>& r, Size active, const Real* v, const Real* w,
                         const Real* u, Real* product, Real* dots) {
  constexpr Size group = registers == 32 ? 4 : 2;
  for (Size col = 0; col < active; col += group) {
    Real* const columns = r.columns + col * r.stride;
    const Size stride = r.stride;
    const Size last = col / width<Real> * width<Real>;
    Pack<Real> sums[group] = {};
    Pack<Real> v_col[group];
    Pack<Real> w_col[group];
    Pack<Real> u_col[group];
#pragma GCC unroll 8
    for (Size c = 0; c < group; ++c) {
      // Columns beyond the active ones hold finished reflectors, which must not change.
      const bool live = col + c < active;
      v_col[c] = splat(live ? v[col + c] : Real(0));
      w_col[c] = splat(live ? w[col + c] : Real(0));
      u_col[c] = splat(u[col + c]);
    }
    for (Size row = 0; row <= last; row += width<Real>) {
      const Pack<Real> v_row = load(v + row);
      const Pack<Real> w_row = load(w + row);
      const Pack<Real> u_row = load(u + row);
      Pack<Real> sum = load(product + row);
#pragma GCC unroll 8
      for (Size c = 0; c < group; ++c) {
        Pack<Real> entries = load(columns + c * stride + row) - v_row * w_col[c] - w_row * v_col[c];
        if (row == last) entries = first<Real>(entries, col + c - last);
        store(columns + c * stride + row, entries);
        sum += entries * u_col[c];
        sums[c] += entries * u_row;
      }
      store(product + row, sum);
    }
#pragma GCC unroll 8
    for (Size c = 0; c < group; ++c) dots[col + c] = total<Real>(sums[c]);
  }
}

/// Brings column `k` up to date and turns it into the reflector u, with H = I - scale u u'.
template <typename Real>
void make_reflector(const Reduction<Real>& r, Size k, const Real* v, const Real* w) {
  Real* const column = r.columns + k * r.stride;
  Pack<Real> squares = {};
  for (Size row = 0; row < k; row += width<Real>) {
    const Pack<Real> entries =
        first<Real>(load(column + row) - load(v + row) * w[k] - load(w + row) * v[k], k - row);
    store(column + row, entries);
    squares += entries * entries;
  }
  r.diagonal[k] -= 2 * v[k] * w[k];
  const Real norm = std::sqrt(total<Real>(squares));
  const Real pivot = column[k - 1];
  constexpr Real negligible = std::numeric_limits<Real>::epsilon() / 1024;
  r.beside[k] = -std::copysign(norm, pivot);
  r.reflector_scales[k] = norm > negligible ? 1 / (norm * (norm + std::abs(pivot))) : 0;
  column[k - 1] = pivot - r.beside[k];
}

template <typename Real>
void tridiagonalize(const Reduction<Real>& r) {
  Real* const w = r.scratch;
  Real* const product = w + r.stride;
  Real* const dots = product + r.stride;
  std::fill_n(r.scratch, 3 * r.stride, Real(0));
  const Real* v = r.columns;  // Column 0 is all zero: no update is pending.
  for (Size k = r.size - 1; k > 0; --k) {
    make_reflector(r, k, v, w);
    const Real* const u = r.columns + k * r.stride;
    update_and_multiply(r, k, v, w, u, product, dots);

    // With q = scale A u, the update's second vector is w = q - (scale u'q / 2) u.
    const Real scale = r.reflector_scales[k];
    Pack<Real> overlap = {};
    for (Size row = 0; row < k; row += width<Real>) {
      const Pack<Real> diagonal =
          load(r.diagonal + row) - first<Real>(2 * load(v + row) * load(w + row), k - row);
      store(r.diagonal + row, diagonal);
      const Pack<Real> sum = load(product + row) + load(dots + row) + diagonal * load(u + row);
      const Pack<Real> q = first<Real>(sum * scale, k - row);
      overlap += q * load(u + row);
      store(w + row, q);
      store(product + row, Pack<Real>{});
    }
    const Real along = scale * total<Real>(overlap) / 2;
    for (Size row = 0; row < k; row += width<Real>) {
      store(w + row, load(w + row) - along * load(u + row));
    }
    v = u;
  }
  r.diagonal[0] -= 2 * v[0] * w[0];
  r.beside[0] = 0;
}
