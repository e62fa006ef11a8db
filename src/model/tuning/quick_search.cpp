#include "model/tuning/quick_search.hpp"
#include <algorithm>

namespace spinnerfit {
namespace {

constexpr long lattice_step = 3;

}  // namespace

QuickSearch::QuickSearch(std::size_t rows, std::size_t cols, bool has_background)
    : rows_(static_cast<long>(rows)),
      cols_(static_cast<long>(cols)),
      has_background_(has_background),
      taken_(rows * cols) {}

void QuickSearch::take(long row, long col, std::vector<std::size_t>& cells) {
  const auto cell = static_cast<std::size_t>(std::clamp(row, 0L, rows_ - 1) * cols_ +
                                             std::clamp(col, 0L, cols_ - 1));
  if (!taken_[cell]) cells.push_back(cell);
  taken_[cell] = true;
}

std::vector<std::size_t> QuickSearch::first() {
  std::vector<std::size_t> cells;
  take(rows_, cols_, cells);
  // At either axis's end the estimate is zero, so the lattice starts below.
  const long top_row = std::max(rows_ - 3, 0L);
  const long top_col = std::max(cols_ - 3, 0L);
  for (long row = top_row; row >= 0; row -= lattice_step) {
    for (long col = top_col; col >= 0; col -= lattice_step) {
      const long steps = (top_row - row + top_col - col) / lattice_step;
      // Every other diagonal will do to find the valley, unless there is only one axis.
      if (has_background_ ? steps <= 2 : steps % 2 == 0 || rows_ == 1 || cols_ == 1)
        take(row, col, cells);
    }
  }
  return cells;
}

std::vector<std::size_t> QuickSearch::next(const std::vector<Cell>& cells) {
  std::vector<std::size_t> more;
  // Among equal errors, the heaviest penalties.
  long best = rows_ * cols_ - 1;
  for (long cell = best; cell >= 0; --cell) {
    if (cells[cell].error < (1.0 - 1e-5) * cells[best].error) best = cell;
  }
  const auto take_around = [&](long step) {
    for (long down = -step; down <= step; down += step) {
      for (long across = -step; across <= step; across += step) {
        if (down != -across || (step == 1 && !has_background_))
          take(best / cols_ + down, best % cols_ + across, more);
      }
    }
  };
  if (!last_error_) take_around(lattice_step);
  if (!more.empty()) return more;
  const double error = cells[best].error;
  if (!last_error_ || (!has_background_ && error < 0.995 * *last_error_)) take_around(1);
  last_error_ = error;
  return more;
}

}  // namespace spinnerfit
