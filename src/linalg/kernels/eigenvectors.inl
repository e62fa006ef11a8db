// Inverse iteration for many eigenvectors at once. Each recurrence waits on its last step, so
// `Packs` packs of vectors go together. Entry i of all of them lies at `i * Packs * width`.

template <typename Real, Size Packs>
constexpr Size entry_at(Size i, Size pack) {
  return (i * Packs + pack) * width<Real>;
}

/// Factorises T - shift = L D L', keeping L's subdiagonal and D's reciprocals.
template <typename Real, Size Packs>
void factorize_shifted(const Reduction<Real>& r, const Real* shifts, Real* multipliers, Real* reciprocals) {
  constexpr Real smallest = std::numeric_limits<Real>::epsilon() / 4;
  Pack<Real> reciprocal[Packs] = {};
  for (Size i = 0; i < r.size; ++i) {
    const Real beside = r.beside[i];
    const Real diagonal = r.diagonal[i];
#pragma GCC unroll 8
    for (Size k = 0; k < Packs; ++k) {
      const Pack<Real> pivot = diagonal - load(shifts + k * width<Real>) - beside * beside * reciprocal[k];
      store(multipliers + entry_at<Real, Packs>(i, k), beside * reciprocal[k]);
      reciprocal[k] = 1 / (magnitude<Real>(pivot) < smallest ? splat(smallest) : pivot);
      store(reciprocals + entry_at<Real, Packs>(i, k), reciprocal[k]);
    }
  }
}

/// Replaces x by the solution of (T - shift) z = scale x, and the scale by 1 / |z|.
template <typename Real, Size Packs>
[[gnu::always_inline]] inline void solve_shifted(Size size, const Real* multipliers, const Real* reciprocals, Real* x, Pack<Real>* scale) {
  Pack<Real> entry[Packs] = {};
  for (Size i = 0; i < size; ++i) {
#pragma GCC unroll 8
    for (Size k = 0; k < Packs; ++k) {
      const Size at = entry_at<Real, Packs>(i, k);
      entry[k] = scale[k] * load(x + at) - load(multipliers + at) * entry[k];
      store(x + at, entry[k] * load(reciprocals + at));
    }
  }
  Pack<Real> multiplier[Packs] = {};
  Pack<Real> squares[Packs] = {};
  for (Size i = size; i-- > 0;) {
#pragma GCC unroll 8
    for (Size k = 0; k < Packs; ++k) {
      const Size at = entry_at<Real, Packs>(i, k);
      entry[k] = load(x + at) - multiplier[k] * entry[k];
      multiplier[k] = load(multipliers + at);
      store(x + at, entry[k]);
      squares[k] += entry[k] * entry[k];
    }
  }
#pragma GCC unroll 8
  for (Size k = 0; k < Packs; ++k) {
    for (Size place = 0; place < width<Real>; ++place) scale[k][place] = std::sqrt(squares[k][place]);
    scale[k] = 1 / scale[k];
  }
}

/// Scales x and writes x'Tx.
template <typename Real, Size Packs>
[[gnu::always_inline]] inline void rayleigh_quotients(const Reduction<Real>& r, Real* x, const Pack<Real>* scale, Real* values) {
  Pack<Real> earlier[Packs] = {};
  Pack<Real> sums[Packs] = {};
  for (Size i = 0; i < r.size; ++i) {
#pragma GCC unroll 8
    for (Size k = 0; k < Packs; ++k) {
      const Pack<Real> entry = scale[k] * load(x + entry_at<Real, Packs>(i, k));
      sums[k] += entry * (r.diagonal[i] * entry + 2 * r.beside[i] * earlier[k]);
      store(x + entry_at<Real, Packs>(i, k), entry);
      earlier[k] = entry;
    }
  }
  for (Size k = 0; k < Packs; ++k) store(values + k * width<Real>, sums[k]);
}

/// Applies the reflectors. One sweep finishes reflector j and forms the next one's overlap.
template <typename Real, Size Packs>
void back_transform(const Reduction<Real>& r, Real* x) {
  constexpr Size chains = Packs == 1 ? 4 : 2;
  const Real* u = r.columns;
  Pack<Real> overlap[Packs] = {};
  for (Size j = 1; j <= r.size; ++j) {
    const Real* const next = r.columns + (j < r.size ? j * r.stride : 0);
    Pack<Real> sums[Packs][4] = {};
    for (Size row = 0; row < j; row += chains) {
#pragma GCC unroll 8
      for (Size c = 0; c < chains; ++c) {
        const Real own = u[row + c];
        const Real later = next[row + c];
#pragma GCC unroll 8
        for (Size k = 0; k < Packs; ++k) {
          Real* const at = x + entry_at<Real, Packs>(row + c, k);
          const Pack<Real> entry = load(at) - own * overlap[k];
          store(at, entry);
          sums[k][c] += later * entry;
        }
      }
    }
    const Real scale = j < r.size ? r.reflector_scales[j] : 0;
#pragma GCC unroll 8
    for (Size k = 0; k < Packs; ++k) {
      overlap[k] = sums[k][0] + sums[k][1];
      if constexpr (chains == 4) overlap[k] += sums[k][2] + sums[k][3];
      overlap[k] *= scale;
    }
    u = next;
  }
}

/// Fills x with different fixed vectors in general position, by hashing each entry's place.
template <typename Real>
void starting_vectors(const Reduction<Real>& r, Size first_vector, Size count, Real* x) {
  const auto entries = static_cast<std::uint32_t>(r.size * count);
  const auto first_place = static_cast<std::uint32_t>(first_vector * r.size + 1);
  for (Size at = 0; at < entries; ++at) {
    std::uint32_t bits = (static_cast<std::uint32_t>(at) + first_place) * 0x9E3779B1U;
    bits = (bits ^ (bits >> 15U)) * 0x85EBCA77U;
    x[at] = static_cast<Real>(static_cast<std::int32_t>(bits)) * Real(0x1p-31);
  }
  std::fill(x + entries, x + r.stride * count, Real(0));
}

/// Those from `from` on, as many as the packs hold, but none beyond `count`.
template <typename Real, Size Packs>
void eigenvector_packs(const Reduction<Real>& given, Real* values, Real* vectors, Size from, Size count) {
  const Reduction<Real> r = given;
  constexpr Size each = Packs * width<Real>;
  Real* const x = r.scratch;
  Real* const multipliers = x + r.stride * each;
  Real* const reciprocals = multipliers + r.stride * each;
  factorize_shifted<Real, Packs>(r, values + from, multipliers, reciprocals);
  starting_vectors(r, from, each, x);
  Pack<Real> scale[Packs];
  for (Pack<Real>& own : scale) own = splat(Real(1));
  for (int pass = 0; pass < 3; ++pass) solve_shifted<Real, Packs>(r.size, multipliers, reciprocals, x, scale);
  rayleigh_quotients<Real, Packs>(r, x, scale, values + from);
  back_transform<Real, Packs>(r, x);
  for (Size k = 0; k < std::min(each, count - from); ++k) {
    Real* const vector = vectors + (from + k) * r.stride;
    for (Size i = 0; i < r.stride; ++i) vector[i] = x[i * each + k];
  }
}

template <typename Real>
void eigenvectors(const Reduction<Real>& r, Real* values, Real* vectors, Size count) {
  constexpr std::array choices{eigenvector_packs<Real, 1>, eigenvector_packs<Real, 2>, eigenvector_packs<Real, 3>};
  // The vectors should stay in the first cache.
  const Size most = std::clamp<Size>(24576 / (r.size * vector_bytes), 1, 3);
  for (Size from = 0; from < count;) {
    const Size left = (count - from + width<Real> - 1) / width<Real>;
    const Size packs = std::min(left == 4 ? 2 : left, most);
    choices[packs - 1](r, values, vectors, from, count);
    from += packs * width<Real>;
  }
}
