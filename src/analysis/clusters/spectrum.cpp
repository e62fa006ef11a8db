#include "analysis/clusters/spectrum.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/lapack.hpp"
#include "spinnerfit/clusters.hpp"

namespace spinnerfit {

std::vector<double> spectrum(const Matrix& estimate, Shape shape) {
  if (estimate.empty()) return {};
  const SerialBlas serial;
  std::vector<double> values =
      to_std(shape == Shape::symmetric ? symmetric_eigenvalues(view(estimate))
                                       : singular_values(view(estimate)));
  std::stable_sort(values.begin(), values.end(),
                   [](double a, double b) { return std::abs(a) > std::abs(b); });
  return values;
}

Matrix low_rank_approximation(const Matrix& estimate, std::size_t rank) {
  if (!view(estimate).allFinite()) throw InputError("the estimate has a value that is not finite");
  if (rank >= std::min(estimate.rows(), estimate.cols())) return estimate;
  if (rank == 0) return {estimate.rows(), estimate.cols()};

  const SerialBlas serial;
  const Dense full = view(estimate);
  const auto kept = static_cast<Index>(rank);
  if (full.rows() != full.cols() || full != full.transpose()) {
    const SingularTriplets svd = singular_triplets(full);
    const Dense scaled = svd.left.leftCols(kept) * svd.values.head(kept).asDiagonal();
    return to_matrix(product(scaled, Form::plain, svd.right.leftCols(kept), Form::transposed));
  }

  // Singular vectors would mix eigenvalues of equal size and opposite sign, and lose the symmetry.
  Eigenpairs pairs = symmetric_eigenpairs(full);
  Index low = 0;
  Index high = pairs.values.size() - 1;
  for (Index taken = 0; taken < kept; ++taken) {
    if (-pairs.values(low) > pairs.values(high)) {
      ++low;
    } else {
      --high;
    }
  }
  pairs.values.segment(low, high - low + 1).setZero();
  const Dense scaled = pairs.vectors * pairs.values.asDiagonal();
  const Dense nearest = product(scaled, Form::plain, pairs.vectors, Form::transposed);
  return to_matrix(0.5 * (nearest + nearest.transpose()));
}

}  // namespace spinnerfit
