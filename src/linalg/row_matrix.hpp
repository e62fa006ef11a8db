#pragma once

#include <variant>

#include "linalg/rows.hpp"

namespace spinnerfit {

/// `mixed` stores single precision and computes in double.
enum class Precision { single, mixed, full };

/// Rows in either precision, behind an interface in double precision.
class RowMatrix {
 public:
  RowMatrix() = default;
  RowMatrix(Index rows, Index cols, Precision precision);

  [[nodiscard]] Index rows() const;
  [[nodiscard]] Index cols() const;
  [[nodiscard]] Precision precision() const { return precision_; }
  /// For rows that are stored in single precision, either of the two precisions that do so.
  void compute_in(Precision precision) { precision_ = precision; }
  template <typename Real>
  [[nodiscard]] const Rows<Real>& as() const {
    return std::get<Rows<Real>>(storage_);
  }

  void set_row(Index row, const Eigen::Ref<const Vector>& values, double factor = 1.0);
  [[nodiscard]] Vector row(Index row) const;
  [[nodiscard]] Vector column(Index col) const;
  /// With several vectors, one after another, the results follow each other likewise. `stride` is
  /// the distance between those with an entry a column, if they have further entries.
  [[nodiscard]] Vector times(const Eigen::Ref<const Vector>& vectors, Workers& workers,
                             Index stride = 0) const;
  [[nodiscard]] Vector transposed_times(const Vector& vectors, Workers& workers,
                                        Index stride = 0) const;

  /// As those of Rows. `Real` is the precision that it computes in.
  template <typename Real>
  void multiply(const Batch<Real>& batch, Workers& workers) const {
    visit_for<Real>([&](const auto& rows) { rows.multiply(batch, workers); });
  }
  template <typename Real>
  void multiply_transposed(const Batch<Real>& batch, Workers& workers) const {
    visit_for<Real>([&](const auto& rows) { rows.multiply_transposed(batch, workers); });
  }

 private:
  template <typename Real, typename Use>
  void visit_for(Use use) const {
    if (precision_ == Precision::full) return use(as<Real>());
    use(as<float>());
  }

  Precision precision_ = Precision::single;
  std::variant<Rows<float>, Rows<double>> storage_;
};

}  // namespace spinnerfit
