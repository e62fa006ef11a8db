#include "model/edge_scaling.hpp"

#include <algorithm>
#include <cmath>

namespace spinnerfit {
namespace {

/// Weighted means of the values that are not missing; 0 where all are.
Vector observed_means(const Sample& sample) {
  const auto edges = static_cast<Index>(sample.layout().edges());
  Vector sums = Vector::Zero(edges);
  for (Index i = 0; i < sample.size(); ++i) sums += sample.weights[i] * sample.edges(i);
  if (!sums.hasNaN()) return sums / sample.weights.sum();

  sums.setZero();
  Vector weights = Vector::Zero(edges);
  for (Index i = 0; i < sample.size(); ++i) {
    const double* const row = sample.edges(i).data();
    const double weight = sample.weights[i];
    for (Index j = 0; j < edges; ++j) {
      sums[j] += std::isnan(row[j]) ? 0.0 : weight * row[j];
      weights[j] += std::isnan(row[j]) ? 0.0 : weight;
    }
  }
  return (weights.array() > 0.0).select(sums.cwiseQuotient(weights), 0.0);
}

}  // namespace

EdgeScaling::EdgeScaling(const Sample& training, const Options& options)
    : means(observed_means(training)), centres(means), factors(Vector::Ones(means.size())) {
  Vector variances = Vector::Zero(means.size());
  Vector deviations;
  for (Index i = 0; i < training.size(); ++i) {
    apply(training.edges(i), deviations);
    variances += training.weights[i] * deviations.cwiseAbs2();
  }
  variances /=
      training.weights.mean() * static_cast<double>(std::max<Index>(training.size() - 1, 1));

  if (!options.intercept) centres.setZero();
  if (options.standardize) factors = variances.cwiseSqrt().cwiseInverse();
  // With neither, the data are used as they are, and a constant edge acts as an intercept.
  if (options.standardize || options.intercept) {
    factors = (variances.array() > 1e-20 * means.array().square()).select(factors, 0.0);
  }
  total_variance = factors.cwiseAbs2().dot(variances + (means - centres).cwiseAbs2());
}

void EdgeScaling::apply(const Eigen::Map<const Vector>& edges, Vector& scaled) const {
  scaled.resize(edges.size());
  const double* const values = edges.data();
  const double* const mean = means.data();
  const double* const centre = centres.data();
  const double* const factor = factors.data();
  double* const result = scaled.data();
  for (Index j = 0; j < scaled.size(); ++j) {
    const double fallback = mean[j];
    result[j] = ((std::isnan(values[j]) ? fallback : values[j]) - centre[j]) * factor[j];
  }
}

}  // namespace spinnerfit
