#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "spinnerfit/matrix.hpp"

namespace spinnerfit {

enum class Shape { symmetric, general };

/// Which entries of a subject's matrix are data ("edges"), and their order in a packed row.
///
/// Symmetric matrices keep one triangle without the diagonal, in the order 01, 02, 12, 03, ...
/// General matrices keep every entry, row by row.
class Layout {
 public:
  Layout() = default;
  static Layout symmetric(std::size_t regions) { return {Shape::symmetric, regions, regions}; }
  static Layout general(std::size_t rows, std::size_t cols) { return {Shape::general, rows, cols}; }

  [[nodiscard]] Shape shape() const { return shape_; }
  [[nodiscard]] bool is_symmetric() const { return shape_ == Shape::symmetric; }
  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t cols() const { return cols_; }
  [[nodiscard]] std::size_t edges() const {
    return is_symmetric() ? rows_ * (rows_ - 1) / 2 : rows_ * cols_;
  }

  /// The place of an entry in a packed row. If symmetric, `row` and `col` must differ.
  [[nodiscard]] std::size_t index(std::size_t row, std::size_t col) const {
    if (!is_symmetric()) return row * cols_ + col;
    return row < col ? col * (col - 1) / 2 + row : row * (row - 1) / 2 + col;
  }

  /// Calls `visit(index, row, col)` for each edge in packed order. If symmetric, row < col.
  template <typename Visit>
  void for_each_edge(Visit&& visit) const {
    std::size_t index = 0;
    if (is_symmetric()) {
      for (std::size_t col = 1; col < cols_; ++col) {
        for (std::size_t row = 0; row < col; ++row) visit(index++, row, col);
      }
    } else {
      for (std::size_t row = 0; row < rows_; ++row) {
        for (std::size_t col = 0; col < cols_; ++col) visit(index++, row, col);
      }
    }
  }

  /// The edges of a full matrix. Throws InputError if its size is wrong, or if it should be
  /// symmetric and differs from its transpose by more than single-precision rounding.
  [[nodiscard]] std::vector<double> pack(const Matrix& full) const;

  /// The full matrix with these edges; if symmetric, its diagonal is zero.
  [[nodiscard]] Matrix unpack(std::span<const double> packed) const;

  bool operator==(const Layout&) const = default;

 private:
  Layout(Shape shape, std::size_t rows, std::size_t cols)
      : shape_(shape), rows_(rows), cols_(cols) {}

  Shape shape_ = Shape::symmetric;
  std::size_t rows_ = 0;
  std::size_t cols_ = 0;
};

}  // namespace spinnerfit
