#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "spinnerfit/cohort.hpp"

namespace spinnerfit {

/// A view of packed matrices, in whichever precision they are kept.
class EdgeRows {
 public:
  EdgeRows(const Matrix& edges)
      : full_(edges.values().data()), rows_(edges.rows()), cols_(edges.cols()) {}
  EdgeRows(const MatrixSet& set) : EdgeRows(set.edges) {}
  EdgeRows(const Cohort& cohort) : EdgeRows(cohort.edges) {
    const SingleEdges& single = cohort.single_edges;
    if (!single.values) return;
    single_ = single.values.get();
    rows_ = single.rows;
    cols_ = single.cols;
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t cols() const { return cols_; }
  [[nodiscard]] bool is_single() const { return single_ != nullptr; }

  /// Fills `values` from one row, starting at the edge `first`.
  void read(std::size_t row, std::span<double> values, std::size_t first = 0) const {
    if (is_single()) {
      std::copy_n(single_ + row * cols_ + first, values.size(), values.data());
    } else {
      std::copy_n(full_ + row * cols_ + first, values.size(), values.data());
    }
  }
  [[nodiscard]] std::vector<double> row(std::size_t row) const {
    std::vector<double> values(cols_);
    read(row, values);
    return values;
  }

  [[nodiscard]] bool has_missing() const {
    const auto is_missing = [](auto value) { return std::isnan(value); };
    return is_single() ? std::any_of(single_, single_ + rows_ * cols_, is_missing)
                       : std::any_of(full_, full_ + rows_ * cols_, is_missing);
  }

  bool operator==(const EdgeRows&) const = default;

 private:
  const double* full_;
  const float* single_ = nullptr;
  std::size_t rows_;
  std::size_t cols_;
};

}  // namespace spinnerfit
