// Inverse iteration for many eigenvectors at once. Entry i of a pack's vectors is one pack, at
// `i * width`.

/// Factorises T - shift = L D L', keeping L's subdiagonal and D's reciprocals.
template <typename Real>
void factorize_shifted(const Reduction<Real>& r, Pack<Real> shift, Real* multipliers,
                       Real* reciprocals) {
  constexpr Real smallest = std::numeric_limits<Real>::epsilon() / 4;
  Pack<Real> reciprocal = {};
  for (Size i = 0; i < r.size; ++i) {
    const Pack<Real> multiplier = r.beside[i] * reciprocal;
    const Pack<Real> pivot = r.diagonal[i] - shift - r.beside[i] * r.beside[i] * reciprocal;
    reciprocal = 1 / (magnitude<Real>(pivot) < smallest ? splat(smallest) : pivot);
    store(multipliers + i * width<Real>, multiplier);
    store(reciprocals + i * width<Real>, reciprocal);
  }
}

/// Replaces x by the solution of (T - shift) z = scale x, and returns 1 / |z|.
template <typename Real>
Pack<Real> solve_shifted(Size size, const Real* multipliers, const Real* reciprocals, Real* x,
                         Pack<Real> scale) {
  const Size end = size * width<Real>;
  Pack<Real> entry = {};
  for (Size at = 0; at < end; at += width<Real>) {
    entry = scale * load(x + at) - load(multipliers + at) * entry;
    store(x + at, entry * load(reciprocals + at));
  }
  Pack<Real> multiplier = {};
  Pack<Real> squares = {};
  for (Size at = end - width<Real>; at >= 0; at -= width<Real>) {
    entry = load(x + at) - multiplier * entry;
    multiplier = load(multipliers + at);
    store(x + at, entry);
    squares += entry * entry;
  }
  for (Size k = 0; k < width<Real>; ++k) squares[k] = std::sqrt(squares[k]);
  return 1 / squares;
}

/// Scales x and returns x'Tx.
template <typename Real>
Pack<Real> rayleigh_quotient(const Reduction<Real>& r, Real* x, Pack<Real> scale) {
  Pack<Real> earlier = {};
  Pack<Real> sum = {};
  for (Size i = 0; i < r.size; ++i) {
    const Pack<Real> entry = scale * load(x + i * width<Real>);
    store(x + i * width<Real>, entry);
    sum += entry * (r.diagonal[i] * entry + 2 * r.beside[i] * earlier);
    earlier = entry;
  }
  return sum;
}

/// Applies the reflectors. One sweep finishes reflector k and forms the next one's overlap.
template <typename Real>
void back_transform(const Reduction<Real>& r, Real* x) {
  constexpr Size chains = 4;
  const Real* u = r.columns;
  Pack<Real> overlap = {};
  for (Size k = 1; k <= r.size; ++k) {
    const Real* const next = r.columns + (k < r.size ? k * r.stride : 0);
    Pack<Real> sums[chains] = {};
    for (Size row = 0; row < k; row += chains) {
#pragma GCC unroll 8
      for (Size c = 0; c < chains; ++c) {
        Real* const at = x + (row + c) * width<Real>;
        const Pack<Real> entry = load(at) - u[row + c] * overlap;
        store(at, entry);
        sums[c] += next[row + c] * entry;
      }
    }
    if (k < r.size) overlap = ((sums[0] + sums[1]) + (sums[2] + sums[3])) * r.reflector_scales[k];
    u = next;
  }
}

/// Fills x with different fixed vectors in general position, by hashing each entry's place.
template <typename Real>
void starting_vectors(const Reduction<Real>& r, Size first_vector, Real* x) {
  const Size entries = r.size * width<Real>;
  for (Size at = 0; at < entries; ++at) {
    auto bits = static_cast<std::uint32_t>(at + first_vector * r.size + 1) * 0x9E3779B1U;
    bits = (bits ^ (bits >> 15U)) * 0x85EBCA77U;
    x[at] = static_cast<Real>(static_cast<std::int32_t>(bits)) * Real(0x1p-31);
  }
  std::fill(x + entries, x + r.stride * width<Real>, Real(0));
}

template <typename Real>
void eigenvectors(const Reduction<Real>& r, Real* values, Real* vectors, Size count) {
  Real* const x = r.scratch;
  Real* const multipliers = x + r.stride * width<Real>;
  Real* const reciprocals = multipliers + r.stride * width<Real>;
  for (Size from = 0; from < count; from += width<Real>) {
    factorize_shifted<Real>(r, load(values + from), multipliers, reciprocals);
    starting_vectors(r, from, x);
    Pack<Real> scale = splat(Real(1));
    for (int pass = 0; pass < 3; ++pass) {
      scale = solve_shifted<Real>(r.size, multipliers, reciprocals, x, scale);
    }
    store(values + from, rayleigh_quotient<Real>(r, x, scale));
    back_transform(r, x);
    for (Size k = 0; k < std::min(width<Real>, count - from); ++k) {
      Real* const vector = vectors + (from + k) * r.stride;
      for (Size i = 0; i < r.stride; ++i) vector[i] = x[i * width<Real> + k];
    }
  }
}
