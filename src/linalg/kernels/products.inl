// Products of a large matrix with a few vectors, which read the matrix from memory once. The
// order of each sum does not depend on how many vectors there are.

constexpr Size dot_block_rows = 4;
constexpr int dot_block_vectors = registers == 32 ? 6 : 3;

/// Adds the products of up to four rows, from `row` on, over columns [from, to).
template <typename Real, typename Stored, int Vectors>
void dot_block(const Panel<Stored>& panel, Size row, Size from, Size to, const Real* const* inputs,
               Real* const* outputs, Size count, const Stored* upcoming) {
  if constexpr (Vectors > 1) {
    if (count < Vectors) {
      dot_block<Real, Stored, Vectors - 1>(panel, row, from, to, inputs, outputs, count, upcoming);
      return;
    }
  }
  const Stored* rows[dot_block_rows];
#pragma GCC unroll 8
  for (Size r = 0; r < dot_block_rows; ++r) {
    rows[r] = panel.values + std::min(row + r, panel.rows - 1) * panel.stride;
  }
  Pack<Real> sums[dot_block_rows][Vectors] = {};
  for (Size col = from; col < to; col += width<Real>) {
    __builtin_prefetch(upcoming + col, 0, 2);
    __builtin_prefetch(upcoming + panel.stride + col, 0, 2);
    Pack<Real> given[Vectors];
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) given[v] = load(inputs[v] + col);
#pragma GCC unroll 8
    for (Size r = 0; r < dot_block_rows; ++r) {
      const Pack<Real> entries = load_as<Real>(rows[r] + col);
#pragma GCC unroll 8
      for (int v = 0; v < Vectors; ++v) sums[r][v] += entries * given[v];
    }
  }
#pragma GCC unroll 8
  for (Size r = 0; r < dot_block_rows; ++r) {
    if (row + r >= panel.rows) break;
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) outputs[v][row + r] += total<Real>(sums[r][v]);
  }
}

template <typename Real, typename Stored>
void dot_rows(Panel<Stored> panel, const Real* const* inputs, Real* const* outputs, Size count) {
  // Four rows of this length stay in the first cache while the vectors pass.
  constexpr Size chunk = 4096 / sizeof(Real);
  for (Size v = 0; v < count; ++v) std::fill_n(outputs[v], panel.rows, Real(0));
  for (Size from = 0; from < panel.cols; from += chunk) {
    const Size to = std::min(from + chunk, panel.cols);
    for (Size row = 0; row < panel.rows; row += dot_block_rows) {
      // Each group of vectors fetches two of the rows that come next.
      Size ahead = row + dot_block_rows;
      for (Size v = 0; v < count; v += dot_block_vectors) {
        const Stored* upcoming = panel.values + std::min(ahead, panel.rows - 1) * panel.stride;
        dot_block<Real, Stored, dot_block_vectors>(panel, row, from, to, inputs + v, outputs + v, count - v,
                                           upcoming);
        ahead = std::min(ahead + 2, row + dot_block_rows + 2);
      }
    }
  }
}

constexpr int combine_block_vectors = registers == 32 ? 8 : 4;

/// Adds rows [from, to) to `Packs` packs of each output, from column `col` on.
template <typename Real, typename Stored, int Packs, int Vectors>
void combine_block(const Panel<Stored>& panel, Size from, Size to, Size col,
                   const Real* const* inputs, Real* const* outputs, Size count) {
  if constexpr (Vectors > 1) {
    if (count < Vectors) {
      combine_block<Real, Stored, Packs, Vectors - 1>(panel, from, to, col, inputs, outputs, count);
      return;
    }
  }
  Pack<Real> sums[Vectors][Packs];
#pragma GCC unroll 8
  for (int v = 0; v < Vectors; ++v) {
#pragma GCC unroll 8
    for (int k = 0; k < Packs; ++k) {
      sums[v][k] = from == 0 ? Pack<Real>{} : load(outputs[v] + col + k * width<Real>);
    }
  }
  const Stored* source = panel.values + from * panel.stride + col;
  for (Size row = from; row < to; ++row, source += panel.stride) {
    Pack<Real> entries[Packs];
#pragma GCC unroll 8
    for (int k = 0; k < Packs; ++k) {
      entries[k] = load_as<Real>(source + k * width<Real>);
      __builtin_prefetch(source + (2 * Packs + k) * width<Real>, 0, 2);
    }
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) {
      const Real input = inputs[v][row];
#pragma GCC unroll 8
      for (int k = 0; k < Packs; ++k) sums[v][k] += entries[k] * input;
    }
  }
#pragma GCC unroll 8
  for (int v = 0; v < Vectors; ++v) {
#pragma GCC unroll 8
    for (int k = 0; k < Packs; ++k) store(outputs[v] + col + k * width<Real>, sums[v][k]);
  }
}

template <typename Real, typename Stored>
void combine_rows(Panel<Stored> panel, const Real* const* inputs, Real* const* outputs, Size count) {
  // The hardware follows about this many streams of memory at once.
  constexpr Size streams = 32;
  constexpr int vectors = combine_block_vectors;
  for (Size from = 0; from == 0 || from < panel.rows; from += streams) {
    const Size to = std::min(from + streams, panel.rows);
    for (Size col = 0; col < panel.cols;) {
      const bool wide = col + 3 * width<Real> <= panel.cols;
      for (Size v = 0; v < count; v += vectors) {
        if (wide) {
          combine_block<Real, Stored, 3, vectors>(panel, from, to, col, inputs + v, outputs + v, count - v);
        } else {
          combine_block<Real, Stored, 1, vectors>(panel, from, to, col, inputs + v, outputs + v, count - v);
        }
      }
      col += (wide ? 3 : 1) * width<Real>;
    }
  }
}
