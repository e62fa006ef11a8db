#include "solver/background.hpp"

#include <utility>

#include "solver/solvers.hpp"

namespace spinnerfit {

EmptyFit::EmptyFit(const Problem& problem, double ridge, Workers& workers)
    : fit(problem.null), objective(fit.loss) {
  if (ridge == 0.0) return;
  const Request request{{0.0, 0.0, ridge}, std::make_shared<Vector>(Vector::Zero(problem.size()))};
  Solution solution = std::move(solve_by_kernel(problem, {request}, workers).front());
  fit = refit_covariates(problem.loss, problem.signal(solution.coefficients, workers),
                         solution.covariates);
  background = std::move(solution.coefficients);
  objective = solution.objective;
}

BackgroundFit fit_background(const Problem& problem, double ridge, Vector target, double softness,
                             Workers& workers) {
  const Spectrum& spectrum = *problem.spectrum;
  const Vector values = spectrum.values.replicate(problem.loss.predictors, 1);
  problem.loss.project(target);
  Vector dual = spectrum.to_eigenbasis(target, workers);
  dual.array() /= softness * ridge + values.array();
  const Vector signal = values.cwiseProduct(dual);
  return {spectrum.from_eigenbasis(dual, workers), spectrum.from_eigenbasis(signal, workers),
          0.5 * ridge * signal.dot(dual)};
}

}  // namespace spinnerfit
