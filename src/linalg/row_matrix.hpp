#pragma once

#include <variant>

#include "linalg/rows.hpp"

namespace spinnerfit {

enum class Precision { single, full };

/// Rows in either precision, behind an interface in double precision.
class RowMatrix {
 public:
  RowMatrix() = default;
  RowMatrix(Index rows, Index cols, Precision precision);

  [[nodiscard]] Index rows() const;
  [[nodiscard]] Index cols() const;
  [[nodiscard]] Precision precision() const {
    return storage_.index() == 0 ? Precision::single : Precision::full;
  }
  template <typename Real>
  [[nodiscard]] const Rows<Real>& as() const {
    return std::get<Rows<Real>>(storage_);
  }

  void set_row(Index row, const Eigen::Ref<const Vector>& values);
  [[nodiscard]] Vector row(Index row) const;
  [[nodiscard]] Vector column(Index col) const;
  [[nodiscard]] Vector times(const Eigen::Ref<const Vector>& vector, Workers& workers) const;
  [[nodiscard]] Vector transposed_times(const Vector& vector, Workers& workers) const;

 private:
  std::variant<Rows<float>, Rows<double>> storage_;
};

}  // namespace spinnerfit
