#include "prepare/scaling.hpp"

#include <algorithm>
#include <cmath>

namespace spinnerfit {

Scaling::Scaling(const Sample& training, const Imputation& imputation, const Options& options)
    : centres(imputation.means), factors(Vector::Ones(centres.size())) {
  const Vector& means = imputation.means;
  Vector variances = Vector::Zero(means.size());
  Vector row(means.size());
  for (Index i = 0; i < training.size(); ++i) {
    training.read_edges(i, row);
    imputation.apply(training, i, row);
    variances += training.weights[i] * (row - means).cwiseAbs2();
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

void Scaling::apply(const Sample& /*subjects*/, Index /*place*/, Vector& row) const {
  row = (row - centres).cwiseProduct(factors);
}

}  // namespace spinnerfit
