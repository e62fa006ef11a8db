#include "model/training/response.hpp"

#include <cmath>

#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

Vector row_factors_for(const Sample& sample, Family family) {
  if (!rules_of(family).is_least_squares()) return Vector::Ones(sample.size());
  return (sample.weights / sample.weights.mean()).cwiseSqrt();
}

}  // namespace

Response::Response(const Sample& sample, const Options& options)
    : row_factors_(row_factors_for(sample, options.family)),
      basis_(sample, row_factors_, options.intercept),
      outcome_on_basis_(Vector::Zero(basis_.columns().cols())) {
  const Dense& basis = basis_.columns();
  const FamilyRules& rules = rules_of(options.family);
  if (!rules.is_least_squares()) {
    // The baseline hazards stand in for the intercept and the strata.
    free_ = basis.cols() - (rules.has_times() ? basis_.levels() : 0);
    Outcomes scaled = sample;
    scaled.weights /= sample.weights.mean();
    loss_ = Loss::of(options.family, scaled, sample.offset, basis.rightCols(free_));
    return;
  }
  const Vector outcome = row_factors_.cwiseProduct(sample.outcome - sample.offset);
  outcome_on_basis_ = basis.transpose() * outcome;
  Vector rest = outcome - basis * outcome_on_basis_;
  // What rounding leaves of an outcome that the covariates explain is not worth fitting.
  if (rest.norm() <= 1e-14 * outcome.norm()) rest.setZero();
  const double size = rest.stableNorm() / std::sqrt(static_cast<double>(sample.size()));
  if (size > 0.0) unit_ = size;
  loss_ = Loss::least_squares(rest / unit_);
}

FixedPart Response::fixed_part(const Sample& subjects) const {
  const Dense columns = basis_.apply(subjects.covariates);
  const Vector offset = subjects.offset + columns * outcome_on_basis_;
  return {for_each_contrast(columns.rightCols(free_), loss_.predictors),
          offset.replicate(loss_.predictors, 1)};
}

Dense Response::on_basis(const Vector& covariates) const {
  if (loss_.is_least_squares()) return outcome_on_basis_;
  return by_predictor(covariates, outcome_on_basis_.size(), loss_.predictors);
}

Dense by_predictor(const Vector& covariates, Index rows, Index predictors) {
  const Dense contrasts = predictor_contrasts(predictors);
  const Index free = covariates.size() / contrasts.cols();
  Dense all = Dense::Zero(rows, predictors);
  all.bottomRows(free) = product(Eigen::Map<const Dense>(covariates.data(), free, contrasts.cols()),
                                 Form::plain, contrasts, Form::transposed);
  return all;
}

}  // namespace spinnerfit
