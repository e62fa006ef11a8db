#include "solver/solvers.hpp"

#include <utility>

namespace spinnerfit {
namespace {

enum class Algorithm { admm, coordinates, kernel, paper };

Algorithm algorithm_for(const Problem& problem, const Request& request, Solver solver) {
  const Penalties& lambda = request.penalties;
  const auto weights = edges_of(problem.layout, *request.weights);
  const bool l1 = lambda.l1 > 0.0 && weights.maxCoeff() > 0.0;
  if (lambda.nuclear == 0.0 && !l1) return Algorithm::kernel;
  if (solver == Solver::paper) return Algorithm::paper;
  if (lambda.nuclear > 0.0) return Algorithm::admm;
  // Coordinates need their working set as dense columns, and here it would be too large.
  // With few subjects it is not, and there the ADMM is slow to finish a lasso.
  const bool crowded =
      calls_for_sketch(problem.design.rows(), problem.design.cols()) ||
      (request.background > 0.0 && problem.loss.predictors > 1 && problem.loss.size() > 400);
  return crowded && lambda.ridge == 0.0 && weights.minCoeff() > 0.0 ? Algorithm::admm
                                                                    : Algorithm::coordinates;
}

/// A sketch will not do where the spectrum is more than a means to go faster.
bool needs_whole_spectrum(const Request& request, Algorithm algorithm) {
  const bool unpenalized = algorithm == Algorithm::kernel && request.penalties.ridge == 0.0;
  return request.background > 0.0 || algorithm == Algorithm::paper ||
         (unpenalized && request.exact_zeros);
}

void follow(const Problem& problem, StartedPath& path, Algorithm algorithm, Workers& workers) {
  Solution solution;
  for (std::optional<Request> request = path.first; request; request = path.next(&solution)) {
    solution = algorithm == Algorithm::coordinates
                   ? solve_by_coordinates(problem, *request, solution.coefficients, workers)
                   : solve_as_in_paper(problem, *request, workers);
  }
}

void follow_together(const Problem& problem, std::vector<StartedPath> paths, Workers& workers) {
  while (!paths.empty()) {
    std::vector<Request> requests;
    for (const StartedPath& path : paths) requests.push_back(path.first);
    const std::vector<Solution> solutions = solve_by_kernel(problem, requests, workers);
    std::vector<StartedPath> unfinished;
    for (std::size_t k = 0; k < paths.size(); ++k) {
      if (std::optional<Request> next = paths[k].next(&solutions[k]))
        unfinished.push_back({std::move(paths[k].next), std::move(*next)});
    }
    paths = std::move(unfinished);
  }
}

}  // namespace

void solve_paths(Problem& problem, std::vector<Path> paths, Solver solver, Workers& workers) {
  std::vector<StartedPath> by_admm;
  std::vector<StartedPath> by_kernel;
  std::vector<std::pair<StartedPath, Algorithm>> separate;
  for (Path& path : paths) {
    std::optional<Request> first = path(nullptr);
    if (!first) continue;
    const Algorithm algorithm = algorithm_for(problem, *first, solver);
    const bool exactly = needs_whole_spectrum(*first, algorithm);
    if (algorithm != Algorithm::coordinates || exactly) problem.factorize(workers, exactly);
    StartedPath started{std::move(path), std::move(*first)};
    if (algorithm == Algorithm::admm || algorithm == Algorithm::kernel) {
      (algorithm == Algorithm::admm ? by_admm : by_kernel).push_back(std::move(started));
    } else {
      separate.emplace_back(std::move(started), algorithm);
    }
  }
  workers.for_each(separate.size() + 2, [&](std::size_t index) {
    if (index > 1) {
      follow(problem, separate[index - 2].first, separate[index - 2].second, workers);
    } else if (index == 1) {
      follow_together(problem, std::move(by_kernel), workers);
    } else if (!by_admm.empty()) {
      solve_by_admm(problem, std::move(by_admm), workers);
    }
  });
}

}  // namespace spinnerfit
