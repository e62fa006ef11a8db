// Ridge regression: in the kernel's scores, or where there is only a sketch of it, in the edges.
#include <algorithm>
#include <cmath>

#include "solver/certificate.hpp"
#include "solver/kernel_scores.hpp"
#include "solver/ridge.hpp"
#include "solver/solvers.hpp"

namespace spinnerfit {
namespace {

/// The design times the root of the multiplicity, so that the coefficients' norm is B's.
RidgeColumns edges_as_columns(const Problem& problem, Workers& workers) {
  const RowMatrix& design = problem.design;
  const double root = std::sqrt(multiplicity(problem.layout));
  return {design.cols(),
          [&, root](const Dense& u) -> Dense {
            return as_columns(root * design.times(in_sequence(u), workers), design.rows());
          },
          [&, root](const Dense& theta) -> Dense {
            return as_columns(root * design.transposed_times(in_sequence(theta), workers),
                              design.cols());
          },
          [&](Eigen::Ref<Dense> gradient, double ridge, double curvature) {
            const Spectrum& sketch = *problem.spectrum;
            const double level = ridge + curvature * sketch.shortfall;
            DenseOf<float> along = product<float>(sketch.edge_vectors, Form::transposed,
                                                  gradient.cast<float>(), Form::plain);
            for (Index k = 0; k < along.rows(); ++k) {
              const double value = std::max(sketch.values[k], sketch.shortfall);
              along.row(k) *= static_cast<float>(1.0 - level / (ridge + curvature * value));
            }
            gradient -=
                product<float>(sketch.edge_vectors, Form::plain, along, Form::plain).cast<double>();
          }};
}

std::vector<RidgeFit> fit_requests(const Problem& problem, const std::vector<Request>& requests,
                                   Workers& workers) {
  const bool sketch = problem.spectrum->is_sketch();
  std::vector<RidgeGoal> goals;
  for (const Request& request : requests) {
    // An iteration in the scores costs little, so they are solved far beyond what is asked.
    const double beyond = request.exact_zeros ? 1e-12 : 1e-8;
    const double tolerance =
        sketch ? 0.5 * request.tolerance : std::max(beyond * request.tolerance, 1e-18);
    if (!sketch || request.penalties.ridge > 0.0)
      goals.push_back({request.penalties.ridge, tolerance, request.watch});
  }
  if (!sketch)
    return fit_ridges(problem.loss, problem.null, kernel_scores(problem), goals, workers);
  std::vector<RidgeFit> fits =
      fit_ridges(problem.loss, problem.null, edges_as_columns(problem, workers), goals, workers);
  for (Index k = 0; k < std::ssize(requests); ++k) {
    if (requests[k].penalties.ridge == 0.0) fits.insert(fits.begin() + k, RidgeFit{});
  }
  return fits;
}

/// The fits' packed matrices, one after another.
Vector matrices_of(const Problem& problem, const std::vector<RidgeFit>& fits, Workers& workers) {
  const Index each = problem.loss.predictors;
  const bool sketch = problem.spectrum->is_sketch();
  const Index rows =
      sketch ? packed_size(problem.layout) : (kernel_roots(problem).array() > 0.0).count();
  Dense all = Dense::Zero(rows, each * std::ssize(fits));
  for (Index k = 0; k < std::ssize(fits); ++k) {
    const Dense& own = fits[k].coefficients;
    all.block(0, k * each, own.rows(), own.cols()) = own;
  }
  if (!sketch) return matrix_of_scores(problem, all, workers);
  return in_sequence(all) / std::sqrt(multiplicity(problem.layout));
}

void certify_without_penalty(const Problem& problem, const Request& request, const Vector& theta,
                             Solution& solution) {
  if (solution.objective <= std::min(1e-9, request.tolerance) * problem.null.loss) {
    // An interpolating fit's optimum is zero, so its gap is relative to the null fit's objective.
    solution.relative_gap = solution.objective > 0.0 ? solution.objective / problem.null.loss : 0.0;
    solution.converged = true;
  } else if (problem.design.precision() == Precision::full) {
    // The residual is orthogonal to the design, and so feasible.
    solution.certify(shrunk_bound(problem, theta, 1.0), request.tolerance);
  } else {
    // Single precision cannot tell a small eigenvalue from zero.
    solution.certify(0.0, request.tolerance);
  }
}

}  // namespace

std::vector<Solution> solve_by_kernel(const Problem& problem, const std::vector<Request>& requests,
                                      Workers& workers) {
  const std::vector<RidgeFit> fits = fit_requests(problem, requests, workers);
  const Vector matrices = matrices_of(problem, fits, workers);
  const Index n = problem.loss.size();
  Vector thetas = problem.signal(matrices, workers);
  std::vector<Solution> solutions(fits.size());
  for (Index k = 0; k < std::ssize(fits); ++k) {
    Solution& solution = solutions[k];
    solution.exists = fits[k].coefficients.cols() > 0;
    if (!solution.exists) continue;
    Regression fit = refit_covariates(problem.loss, thetas.segment(k * n, n), fits[k].covariates);
    thetas.segment(k * n, n) = fit.residual;
    solution.coefficients = matrices.segment(k * problem.size(), problem.size());
    solution.covariates = std::move(fit.coefficients);
    solution.objective =
        fit.loss + penalty_value(problem.layout, requests[k], solution.coefficients, 0.0);
    solution.iterations = std::max(fits[k].iterations, 1);
  }
  const Vector correlations = problem.correlation(thetas, workers);
  for (Index k = 0; k < std::ssize(fits); ++k) {
    const Vector theta = thetas.segment(k * n, n);
    if (!solutions[k].exists) continue;
    if (requests[k].penalties.ridge == 0.0) {
      certify_without_penalty(problem, requests[k], theta, solutions[k]);
      continue;
    }
    const Vector own =
        n > 0 ? Vector(correlations.segment(k * problem.size(), problem.size())) : correlations;
    solutions[k].certify(entrywise_bound(problem, requests[k], theta, own), requests[k].tolerance);
  }
  return solutions;
}

}  // namespace spinnerfit
