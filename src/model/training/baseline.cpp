#include "model/training/baseline.hpp"

#include "model/training/response.hpp"
#include "solver/regression.hpp"

namespace spinnerfit {

Vector baseline_predictor(const Sample& training, const Sample& subjects, const Options& options) {
  const Response response(training.with_positive_weight(), options);
  const Loss& loss = response.loss();
  return response.fixed_part(subjects).at(
      refit_covariates(loss, Vector::Zero(loss.size())).coefficients);
}

Working working_problem(const Sample& sample, const Options& options) {
  const FamilyRules& family = rules_of(options.family);
  if (family.is_least_squares()) return {sample, sample.outcome - sample.offset};
  const Vector eta = baseline_predictor(sample, sample, options);
  Vector residual;
  Curvature curvature;
  family.likelihood(sample, eta.size() / sample.size())->derivatives(eta, residual, curvature);
  Working working{sample, as_columns(residual, sample.size())};
  working.sample.weights = curvature.per_subject.cwiseMax(1e-10 * sample.weights);
  for (Index i = 0; i < sample.size(); ++i)
    working.outcomes.row(i) /= std::max(working.sample.weights[i], 1e-300);
  working.sample.outcome = working.outcomes.col(0);
  working.sample.offset.setZero();
  return working;
}

}  // namespace spinnerfit
