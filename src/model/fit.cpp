#include "spinnerfit/fit.hpp"

#include <cstdio>
#include <utility>

#include "model/checks.hpp"
#include "model/cpm.hpp"
#include "model/fit_warnings.hpp"
#include "model/grid_search.hpp"
#include "model/job.hpp"
#include "solver/knob.hpp"
#include "solver/solvers.hpp"

namespace spinnerfit {
extern std::atomic<long> n_iter, n_check;
namespace {

/// Coordinate descent is much faster down a path of l1 penalties than from a cold start.
std::vector<Request> approach(const Job& job, const TrainingSet& training,
                              const Penalties& penalties) {
  std::vector<Request> requests;
  if (penalties.nuclear == 0.0 && penalties.l1 > 0.0 && job.options.solver == Solver::fast) {
    const double end = grid_ends(training.layout(), training.null_correlation(), *job.weights).l1;
    for (int step = 1; step <= 30 && std::pow(0.6, step) * end > penalties.l1; ++step) {
      requests.push_back(
          job.request(training, {0.0, std::pow(0.6, step) * end, penalties.ridge}, 1e-2));
    }
  }
  requests.push_back(job.request(training, penalties, job.options.tolerance));
  requests.back().exact_zeros = true;
  return requests;
}

Solution solve_finally(const Job& job, const TrainingSet& training, const Penalties& penalties) {
  job.workers.begin_stage("fitting", 1.0, 1.0);
  Problem problem = training.problem(Precision::full);
  if (job.options.method == Method::cpm)
    return fit_cpm(training, problem, job.options.tolerance, job.workers);
  const std::vector<Request> requests = approach(job, training, penalties);
  Solution last;
  std::size_t next = 0;
  const Path path = [&](const Solution* solution) -> std::optional<Request> {
    if (solution != nullptr) last = *solution;
    return next < requests.size() ? std::optional(requests[next++]) : std::nullopt;
  };
  solve_paths(problem, {path}, job.options.solver, job.workers);
  return last;
}

int numerical_rank(const Layout& layout, const Vector& coefficients) {
  const Vector values = singular_values(layout, coefficients);
  return static_cast<int>((values.array() > 1e-10 * values.maxCoeff()).count());
}

void describe(const TrainingSet& training, const Solution& solution, Fit& fit) {
  if (!solution.exists) {
    throw InputError(
        "separation: unpenalised edges predict some subjects' outcomes perfectly, so "
        "their coefficients would be infinite; use a positive penalty and positive weights");
  }
  const Layout& layout = training.layout();
  const Units& units = training.units();
  fit.model = training.model(solution);
  // Adding zero turns -0 into 0.
  fit.standardized =
      to_matrix(to_full(layout, units.coefficient() * solution.coefficients.array() + 0.0));
  fit.objective = units.objective() * solution.objective;
  fit.lower_bound = units.objective() * solution.lower_bound;
  fit.relative_gap = solution.relative_gap;
  fit.status = solution.converged ? Status::converged : Status::not_converged;
  fit.iterations = solution.iterations;
  fit.rank = solution.rank ? *solution.rank : numerical_rank(layout, solution.coefficients);
  fit.n_edges = (solution.coefficients.head(edge_count(layout)).array() != 0.0).count();
}

}  // namespace

Fit fit_sample(const Sample& sample, const Options& options, Workers& workers) {
  const Job job{sample, options, workers, packed_weights(sample.layout(), options.weights)};
  const TrainingSet training(sample, options);
  const Grid grid = make_grid(training, options, *job.weights);

  Fit fit;
  fit.penalties = grid.cells.front();
  std::size_t unconverged_cells = 0;
  if (grid.cells.size() > 1 || options.method == Method::cpm) {
    CrossValidation validation(sample, options, workers);
    search_grid(job, grid, validation);
    std::vector<Cell> cells = validation.cells();
    const std::size_t chosen = choose_cell(cells, grid.strengths, options.rule);
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      const bool enough =
          validation.converged(cell) || cells[cell].relative_gap <= options.cv_tolerance;
      unconverged_cells += enough ? 0 : 1;
    }
    fit.penalties = cells[chosen].penalties;
    fit.tuning = {
        std::move(cells),           grid.rows, grid.cols, chosen, validation.folds().labels,
        validation.held_out(chosen)};
  }
  const double t0 = std::clock();
  describe(training, solve_finally(job, training, fit.penalties), fit);
  if (KNOB(TRACE, 0) > 0)
    std::fprintf(stderr, "[final it %ld chk %ld %.2fs]\n", n_iter.exchange(0), n_check.exchange(0),
                 (std::clock() - t0) / 1e6);
  fit.warnings = fit_warnings(fit, options, unconverged_cells);
  job.step_done();
  return fit;
}

Fit fit(const Cohort& cohort, const Options& options) {
  check_for_fit(cohort, options);
  Workers workers(options.threads, options.progress);
  return fit_sample(Sample(cohort), options, workers);
}

}  // namespace spinnerfit
