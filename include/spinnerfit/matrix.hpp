#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "spinnerfit/errors.hpp"

namespace spinnerfit {

/// Dense values, stored row by row. It only carries data across the interface, so that callers
/// are free to use any linear algebra library, built with any flags.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t cols, double fill = 0.0)
      : rows_(rows), cols_(cols), values_(rows * cols, fill) {}
  Matrix(std::size_t rows, std::size_t cols, std::vector<double> values)
      : rows_(rows), cols_(cols), values_(std::move(values)) {
    // The quotient exposes a product that has overflowed.
    if (values_.size() != rows * cols || (cols > 0 && values_.size() / cols != rows)) {
      throw InputError("the number of values is not the matrix's rows times its columns");
    }
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t cols() const { return cols_; }
  [[nodiscard]] bool empty() const { return values_.empty(); }

  double& operator()(std::size_t row, std::size_t col) { return values_[row * cols_ + col]; }
  double operator()(std::size_t row, std::size_t col) const { return values_[row * cols_ + col]; }

  [[nodiscard]] std::span<double> row(std::size_t i) { return values().subspan(i * cols_, cols_); }
  [[nodiscard]] std::span<const double> row(std::size_t i) const {
    return values().subspan(i * cols_, cols_);
  }
  [[nodiscard]] std::span<double> values() { return values_; }
  [[nodiscard]] std::span<const double> values() const { return values_; }

  /// Hands the storage over, leaving the matrix empty.
  [[nodiscard]] std::vector<double> release() && {
    rows_ = cols_ = 0;
    return std::move(values_);
  }

  bool operator==(const Matrix&) const = default;

 private:
  std::size_t rows_ = 0;
  std::size_t cols_ = 0;
  std::vector<double> values_;
};

}  // namespace spinnerfit
