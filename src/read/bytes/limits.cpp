#include "read/bytes/limits.hpp"

#include "cohort/refuse.hpp"

namespace spinnerfit::io {
namespace {

constexpr double megabyte = 1e6;

}  // namespace

void require_plausible_inflation(double compressed_bytes, double inflated_bytes) {
  if (inflated_bytes > 128 * megabyte && inflated_bytes > 200 * compressed_bytes) {
    refuse(
        "{} of compressed data would expand to {} or more, which looks like damage or a "
        "compression bomb; if the file is genuine, save it without compression",
        size_in_words(compressed_bytes), size_in_words(inflated_bytes));
  }
}

void require_matrix_size(std::size_t rows, std::size_t cols) {
  if (rows == 0 || cols == 0) refuse("the matrix is empty ({} x {})", rows, cols);
  if (rows > max_regions || cols > max_regions) {
    refuse("a matrix of {} x {} is beyond the limit of {} regions", rows, cols, max_regions);
  }
  require_memory(8.0 * static_cast<double>(rows * cols), "one matrix");
}

}  // namespace spinnerfit::io
