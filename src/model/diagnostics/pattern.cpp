#include "model/diagnostics/pattern.hpp"
#include <algorithm>
#include <cmath>
#include "linalg/packed.hpp"
#include "prepare/covariate_basis.hpp"

namespace spinnerfit {

Matrix activation_pattern(const Sample& prepared, const Vector& signal,
                          const std::vector<double>& edge_means) {
  const auto used = static_cast<double>((prepared.weights.array() > 0.0).count());
  const Vector factors = (prepared.weights * (used / prepared.weights.sum())).cwiseSqrt();
  const CovariateBasis basis(prepared, factors, true);
  // What is left of the signal is orthogonal to the covariates, so the edges need no adjustment.
  Dense rests = as_columns(signal, prepared.size());
  if (rests.cols() > 1) rests.colwise() -= Vector(rests.rowwise().mean());
  for (Index c = 0; c < rests.cols(); ++c) {
    Vector rest = factors.cwiseProduct(rests.col(c));
    const Vector along = basis.columns().transpose() * rest;
    rest -= basis.columns() * along;
    rests.col(c) =
        factors.cwiseProduct(rest) / std::max(used - static_cast<double>(along.size()), 1.0);
  }
  const Layout& layout = prepared.layout();
  Vector sums = Vector::Zero(rests.cols() * packed_size(layout));
  Vector deviations(edge_count(layout));
  for (Index i = 0; i < prepared.size(); ++i) {
    prepared.read_edges(i, deviations);
    deviations -= view(edge_means);
    for (double& deviation : deviations) deviation = std::isnan(deviation) ? 0.0 : deviation;
    for (Index c = 0; c < rests.cols(); ++c)
      sums.segment(c * packed_size(layout), deviations.size()) += rests(i, c) * deviations;
  }
  return to_matrix(to_full(layout, sums));
}

}  // namespace spinnerfit
