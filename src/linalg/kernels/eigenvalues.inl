// Bisection for many eigenvalues of a tridiagonal matrix at once, one in each place of a pack.

/// How many eigenvalues lie below each shift: the sign changes among the leading minors of
/// T - shift. The recurrence needs no division, and is rescaled before it can leave the range.
template <typename Real, int Packs>
[[gnu::always_inline]] inline void count_below(const Reduction<Real>& r, const Real* squares,
                                               const Pack<Real>* shifts, Bits<Real>* counts) {
  constexpr int sign_shift = 8 * sizeof(Real) - 1;
  const auto exponent = reinterpret_cast<Bits<Real>>(splat(std::numeric_limits<Real>::infinity()));
  Pack<Real> minor[Packs];
  Pack<Real> earlier[Packs];
#pragma GCC unroll 8
  for (int k = 0; k < Packs; ++k) {
    minor[k] = splat(Real(1));
    earlier[k] = Pack<Real>{};
    counts[k] = Bits<Real>{};
  }
  for (Size from = 0; from < r.size; from += 4) {
    const Size to = std::min(from + 4, r.size);
    for (Size i = from; i < to; ++i) {
#pragma GCC unroll 8
      for (int k = 0; k < Packs; ++k) {
        const Pack<Real> next = (r.diagonal[i] - shifts[k]) * minor[k] - squares[i] * earlier[k];
        counts[k] -=
            (reinterpret_cast<Bits<Real>>(next) ^ reinterpret_cast<Bits<Real>>(minor[k])) >>
            sign_shift;
        earlier[k] = minor[k];
        minor[k] = next;
      }
    }
#pragma GCC unroll 8
    for (int k = 0; k < Packs; ++k) {
      // Negating the exponent's bits gives a power of two near the reciprocal.
      const Pack<Real> size = magnitude<Real>(minor[k]) + magnitude<Real>(earlier[k]);
      const auto bits = reinterpret_cast<Bits<Real>>(size) & exponent;
      const auto factor = reinterpret_cast<Pack<Real>>((exponent - bits - 1) & exponent);
      minor[k] *= factor;
      earlier[k] *= factor;
    }
  }
}

template <typename Real, int Packs>
void bisect_packs(const Reduction<Real>& r, const Real* squares, const Real* ranks, Real* lower,
                  Real* upper, int steps) {
  for (int step = 0; step < steps; ++step) {
    Pack<Real> middles[Packs];
    Bits<Real> counts[Packs];
#pragma GCC unroll 8
    for (int k = 0; k < Packs; ++k) {
      middles[k] = (load(lower + k * width<Real>) + load(upper + k * width<Real>)) / 2;
    }
    count_below<Real, Packs>(r, squares, middles, counts);
#pragma GCC unroll 8
    for (int k = 0; k < Packs; ++k) {
      const Size at = k * width<Real>;
      const auto passed = __builtin_convertvector(counts[k], Pack<Real>) > load(ranks + at);
      store(lower + at, passed ? load(lower + at) : middles[k]);
      store(upper + at, passed ? middles[k] : load(upper + at));
    }
  }
}

template <typename Real>
void bisect(const Reduction<Real>& r, const Real* ranks, Real* lower, Real* upper, Size count,
            int steps) {
  // A floor keeps a zero minor from making all later ones zero.
  constexpr Real floor = std::numeric_limits<Real>::epsilon() / 16;
  Real* const squares = r.scratch;
  for (Size i = 0; i < r.size; ++i) squares[i] = r.beside[i] * r.beside[i] + floor * floor;
  // One pack's recurrence leaves the processor waiting, so several go together.
  for (Size at = 0; at < count;) {
    const Size left = (count - at + width<Real> - 1) / width<Real>;
    const Size packs = left == 5 || left == 6 ? 3 : std::min<Size>(left, 4);
    constexpr std::array choices{bisect_packs<Real, 1>, bisect_packs<Real, 2>, bisect_packs<Real, 3>, bisect_packs<Real, 4>};
    choices[packs - 1](r, squares, ranks + at, lower + at, upper + at, steps);
    at += packs * width<Real>;
  }
}
