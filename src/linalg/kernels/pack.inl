// One register of numbers, through the vector extensions of GCC and Clang. Loops with constant
// bounds over arrays of packs must be unrolled, or the arrays would live in memory.

template <typename Real, Size Bytes = vector_bytes>
struct PackOf {
  typedef Real Type __attribute__((vector_size(Bytes)));  // NOLINT(modernize-use-using)
};

template <typename Real>
using Pack = typename PackOf<Real>::Type;

/// A pack's bit patterns, and the result of comparing two packs.
template <typename Real>
using Bits = Pack<std::conditional_t<sizeof(Real) == 4, std::int32_t, std::int64_t>>;

template <typename Real>
constexpr Size width = vector_bytes / sizeof(Real);

template <typename Real>
[[gnu::always_inline]] inline Pack<Real> load(const Real* from) {
  Pack<Real> pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

/// A pack of numbers that may be stored in a lower precision.
template <typename Real, typename Stored>
[[gnu::always_inline]] inline Pack<Real> load_as(const Stored* from) {
  typename PackOf<Stored, width<Real> * sizeof(Stored)>::Type pack;
  std::memcpy(&pack, from, sizeof pack);
  return __builtin_convertvector(pack, Pack<Real>);
}

template <typename Real>
[[gnu::always_inline]] inline void store(Real* to, Pack<Real> pack) {
  std::memcpy(to, &pack, sizeof pack);
}

template <typename Real>
[[gnu::always_inline]] inline Pack<Real> splat(Real value) {
  return value - Pack<Real>{};
}

template <typename Real>
[[gnu::always_inline]] inline Pack<Real> magnitude(Pack<Real> pack) {
  return pack > -pack ? pack : -pack;
}

template <typename Real, Size Bytes = vector_bytes>
[[gnu::always_inline]] inline Real total(typename PackOf<Real, Bytes>::Type pack) {
  if constexpr (Bytes > 16) {
    typename PackOf<Real, Bytes / 2>::Type halves[2];
    std::memcpy(halves, &pack, Bytes);
    return total<Real, Bytes / 2>(halves[0] + halves[1]);
  } else if constexpr (sizeof(Real) == 4) {
    return (pack[0] + pack[2]) + (pack[1] + pack[3]);
  } else {
    return pack[0] + pack[1];
  }
}

/// Where a pair of packs has the first of the two numbers that are added into one place. Places
/// that are closer than 16 bytes are paired within those, which is one instruction.
template <typename Real, Size Count>
constexpr Size paired_place(Size place) {
  constexpr Size lane = 16 / sizeof(Real);
  if constexpr (Count <= lane) {
    const Size within = place % lane;
    return place - within + 2 * within % lane + (2 * within >= lane ? width<Real> : 0);
  }
  return 2 * (place - place % lane) + place % lane;
}

template <typename Real, Size Count, Size... Places>
[[gnu::always_inline]] inline Pack<Real> add_pairs(Pack<Real> a, Pack<Real> b, std::integer_sequence<Size, Places...> /*places*/) {
  constexpr Size lane = 16 / sizeof(Real);
  return __builtin_shufflevector(a, b, paired_place<Real, Count>(Places)...) +
         __builtin_shufflevector(a, b, (paired_place<Real, Count>(Places) + (Count <= lane ? 1 : lane))...);
}

/// The totals of as many packs as one has places.
template <typename Real, Size Count = width<Real>>
[[gnu::always_inline]] inline Pack<Real> totals(const Real* packs) {
  if constexpr (Count == 1) {
    return load(packs);
  } else {
    return add_pairs<Real, Count>(totals<Real, Count / 2>(packs), totals<Real, Count / 2>(packs + Count / 2 * width<Real>),
                     std::make_integer_sequence<Size, width<Real>>());
  }
}

/// 0, 1, 2, ...
template <typename Real>
[[gnu::always_inline]] inline Pack<Real> places() {
  static constexpr Real counting[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return load(counting);
}

/// The pack with zeros from place `count` on.
template <typename Real>
[[gnu::always_inline]] inline Pack<Real> first(Pack<Real> pack, Size count) {
  return places<Real>() < static_cast<Real>(count) ? pack : Pack<Real>{};
}
