// Lasso and elastic net: solve on the edges that are in use or nearly so, check all, and repeat.

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "solver/certificate.hpp"
#include "solver/kernel_scores.hpp"
#include "solver/quadratic_lasso.hpp"
#include "solver/ridge.hpp"
#include "solver/solvers.hpp"
#include "solver/unpenalized_edges.hpp"

namespace spinnerfit {
namespace {

/// The background, the covariates and the edges.
Dense edge_columns(const Problem& problem, const Dense& background,
                   const std::vector<Index>& edges) {
  const Dense& basis = problem.loss.basis;
  const Index first = background.cols() + basis.cols();
  Dense columns(problem.loss.size(), first + std::ssize(edges));
  columns.leftCols(background.cols()) = background;
  columns.middleCols(background.cols(), basis.cols()) = basis;
  for (Index k = 0; k < std::ssize(edges); ++k) {
    columns.col(first + k) = problem.column(edges[k]);
  }
  return columns;
}

/// The support, and the edges that come closest to joining it.
std::vector<Index> choose_working_set(const Problem& problem, const Request& request,
                                      const Vector& coefficients, const Vector& correlation) {
  std::vector<Index> chosen;
  std::vector<std::pair<double, Index>> candidates;
  problem.for_each_edge([&](Index j) {
    const double limit = request.penalties.l1 * (*request.weights)[j];
    const double size = std::abs(correlation[j]);
    if (coefficients[j] != 0.0) {
      chosen.push_back(j);
    } else if (size > 0.8 * limit) {
      candidates.emplace_back(-size / std::max(limit, 1e-100), j);
    }
  });
  const auto count = std::min(std::ssize(candidates), 50 + std::ssize(chosen));
  std::partial_sort(candidates.begin(), candidates.begin() + count, candidates.end());
  for (Index k = 0; k < count; ++k) chosen.push_back(candidates[k].second);
  std::sort(chosen.begin(), chosen.end());
  return chosen;
}

/// Proximal Newton steps on the working set; for least squares the first is exact.
int minimize_on(const Problem& problem, const Request& request, const std::vector<Index>& edges,
                double accuracy, Solution& solution, BackgroundScores& background,
                Workers& workers) {
  const Loss& loss = problem.loss;
  const Index count = std::ssize(edges);
  const Dense columns = edge_columns(problem, background.columns, edges);
  Vector x(columns.cols());
  x << background.values, solution.covariates, solution.coefficients(edges);
  Vector l1 = Vector::Zero(x.size());
  Vector ridge = l1;
  l1.tail(count) = multiplicity(problem.layout) * request.penalties.l1 * (*request.weights)(edges);
  const Index scores = background.values.size();
  ridge.head(scores).setConstant(background.ridge);
  ridge.tail(count).setConstant(multiplicity(problem.layout) * request.penalties.ridge);
  const auto objective = [&](const Vector& at) {
    return loss.value(loss.offset + columns * at) + l1.dot(at.cwiseAbs()) +
           0.5 * ridge.dot(at.cwiseAbs2());
  };

  int sweeps = 0;
  const int most_sweeps = request.max_iterations - solution.iterations;
  Vector residual;
  Curvature curvature;
  for (int step = 0; step < 20 && sweeps < most_sweeps; ++step) {
    loss.derivatives(loss.offset + columns * x, residual, curvature);
    if (loss.is_least_squares()) {
      sweeps = QuadraticLasso{columns, l1, ridge}.minimize_beside(scores, x, residual, accuracy,
                                                                  most_sweeps, workers);
      break;
    }
    curvature.diagonal = curvature.diagonal.cwiseMax(1e-10);
    const Dense weighted = curvature.root_times(columns);
    residual = curvature.root_solve(residual);
    Vector next = x;
    const int used = QuadraticLasso{weighted, l1, ridge}.minimize_beside(
        scores, next, residual, accuracy, most_sweeps - sweeps, workers);
    sweeps += used;
    const double limit = objective(x) * (1.0 + 1e-14);
    for (int halvings = 0; halvings < 40 && !(objective(next) <= limit); ++halvings)
      next = (x + next) / 2;
    x = next;
    if (used == 1) break;
  }
  solution.coefficients(edges) = x.tail(count);
  background.values = x.head(scores);
  return sweeps;
}

/// A shift of an edge's coefficients in every class changes no probability, and none between the
/// two middle ones changes the penalty. Halfway, no class is favoured.
void center_on_medians(const Problem& problem, const Vector& weights, Vector& coefficients) {
  const Index size = packed_size(problem.layout);
  const Index count = problem.loss.predictors;
  std::vector<double> values(count);
  for (Index edge = 0; edge < problem.design.cols(); ++edge) {
    bool alike = true;
    for (Index c = 0; c < count; ++c) {
      values[c] = coefficients[c * size + edge];
      alike = alike && weights[c * size + edge] == weights[edge];
    }
    if (!alike) continue;
    std::sort(values.begin(), values.end());
    const double median = std::midpoint(values[(count - 1) / 2], values[count / 2]);
    for (Index c = 0; c < count; ++c) coefficients[c * size + edge] -= median;
  }
}

}  // namespace

Solution solve_by_coordinates(const Problem& problem, const Request& request, const Vector& start,
                              Workers& workers) {
  const UnpenalizedEdges unpenalized(problem, request);
  Solution solution;
  solution.coefficients = start.size() > 0 ? start : Vector::Zero(problem.size());
  solution.covariates = problem.null.coefficients;
  BackgroundScores background{
      request.background > 0.0 ? for_each_predictor(kernel_scores(problem), problem.loss.predictors)
                               : Dense(problem.loss.size(), 0),
      {},
      request.background};
  background.values.setZero(background.columns.cols());
  double accuracy = 0.1;
  double bound = 0.0;
  for (int stalls = 0;;) {
    const Regression fit = unpenalized.refit(solution, background, workers);
    if (fit.separated && !problem.null.separated && unpenalized.any()) solution.exists = false;
    const Vector correlation = problem.correlation(fit.residual, workers);
    solution.objective = fit.loss +
                         penalty_value(problem.layout, request, solution.coefficients, 0.0) +
                         0.5 * background.ridge * background.values.squaredNorm();
    const double next_bound = entrywise_bound(problem, request, fit.residual, correlation);
    stalls = next_bound > bound ? 0 : stalls + 1;
    bound = std::max(bound, next_bound);
    solution.certify(bound, request.tolerance);
    if (request.watch) request.watch(solution.relative_gap);
    if (solution.converged || !solution.exists || stalls == 20 ||
        solution.iterations >= request.max_iterations) {
      const Index each = problem.loss.predictors;
      if (background.ridge > 0.0) {
        const Eigen::Map<const Dense> u(background.values.data(), background.values.size() / each,
                                        each);
        solution.background = matrix_of_scores(problem, u, workers);
      }
      if (request.exact_zeros && each > 1 && request.penalties.ridge == 0.0)
        center_on_medians(problem, *request.weights, solution.coefficients);
      return solution;
    }
    accuracy =
        std::min(accuracy / 2, std::max(0.02 * solution.relative_gap, 0.2 * request.tolerance));
    solution.iterations += minimize_on(
        problem, request, choose_working_set(problem, request, solution.coefficients, correlation),
        std::max(accuracy, 1e-13), solution, background, workers);
  }
}

}  // namespace spinnerfit
