#pragma once

#include <cstddef>
#include <optional>
#include <vector>
#include "spinnerfit/fit.hpp"

namespace spinnerfit {

/// Which cells of a grid to solve: a coarse lattice, more of it until its best cell has no unsolved
/// neighbour, and then the cells around the best, for as long as that gains much.
class QuickSearch {
 public:
  /// Beside a background, light penalties are slow and seldom win, so they are left for later.
  QuickSearch(std::size_t rows, std::size_t cols, bool has_background);

  std::vector<std::size_t> first();
  /// Given the results so far. Empty at the end.
  std::vector<std::size_t> next(const std::vector<Cell>& cells);

 private:
  /// Adds the nearest cell of the grid, unless it was taken before.
  void take(long row, long col, std::vector<std::size_t>& cells);

  long rows_;
  long cols_;
  bool has_background_;
  std::vector<bool> taken_;
  /// The least error before the last round of neighbours. Absent while still on the lattice.
  std::optional<double> last_error_;
};

}  // namespace spinnerfit
