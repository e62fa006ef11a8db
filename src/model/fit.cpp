#include "spinnerfit/fit.hpp"

#include <utility>

#include "model/adaptive.hpp"
#include "model/checks.hpp"
#include "model/cpm.hpp"
#include "model/fit_warnings.hpp"
#include "model/grid_search.hpp"
#include "model/job.hpp"
#include "model/reweighting.hpp"
#include "solver/solvers.hpp"

namespace spinnerfit {
namespace {

Penalties ends_of(const Job& job, const TrainingSet& training) {
  return grid_ends(training.layout(), training.null_correlation(), *job.weights);
}

/// Coordinate descent is much faster down a path of l1 penalties than from a cold start.
std::vector<Request> approach(const Job& job, const TrainingSet& training,
                              const Penalties& penalties) {
  std::vector<Request> requests;
  if (penalties.nuclear == 0.0 && penalties.l1 > 0.0 && job.options.solver == Solver::fast) {
    const double end = ends_of(job, training).l1;
    for (int step = 1; step <= 30 && std::pow(0.6, step) * end > penalties.l1; ++step) {
      requests.push_back(
          job.request(training, {0.0, std::pow(0.6, step) * end, penalties.ridge}, 1e-2));
    }
  }
  requests.push_back(job.request(training, penalties, job.options.tolerance));
  requests.back().exact_zeros = true;
  return requests;
}

/// Follows a path on all subjects, and returns its last solution.
Solution solve_last(const Job& job, const TrainingSet& training, Precision precision,
                    const Path& path) {
  Problem problem = training.problem(precision);
  Solution last;
  const Path keeping = [&](const Solution* solution) {
    if (solution != nullptr) last = *solution;
    return path(solution);
  };
  solve_paths(problem, {keeping}, job.options.solver, job.workers);
  return last;
}

/// The weights of a reweighted candidate's last round.
std::shared_ptr<const Vector> last_weights(const Job& job, const TrainingSet& training,
                                           const Cell& cell) {
  Reweighting rounds(job, training, cell, ends_of(job, training).nuclear);
  std::shared_ptr<const Vector> weights;
  solve_last(job, training, precision_for(job.options.cv_tolerance), [&](const Solution* solution) {
    std::optional<Request> request = rounds.next(solution);
    weights = request->weights;
    return rounds.round() < cell.rounds ? request : std::nullopt;
  });
  return weights;
}

Solution solve_finally(const Job& job, const TrainingSet& training, const Penalties& penalties) {
  if (job.options.method == Method::cpm) {
    Problem problem = training.problem(Precision::full);
    return fit_cpm(training, problem, job.options.tolerance, job.workers);
  }
  const std::vector<Request> requests = approach(job, training, penalties);
  std::size_t next = 0;
  return solve_last(job, training, Precision::full, [&](const Solution*) {
    return next < requests.size() ? std::optional(requests[next++]) : std::nullopt;
  });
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

/// Sets the fit's tuning and penalties. Returns the number of cells that did not converge.
std::size_t tune(const Job& job, const TrainingSet& training, const Grid& grid, Fit& fit) {
  const Options& options = job.options;
  CrossValidation validation(job.sample, options, job.workers);
  search_grid(job, grid, validation);
  std::size_t chosen = choose_cell(validation.cells(), grid.strengths, options.rule);
  if (options.method == Method::adaptive) {
    chosen = choose_reweighting(job, ends_of(job, training), validation, chosen);
  }
  std::vector<Cell> cells = validation.cells();
  std::size_t unconverged = 0;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    if (!validation.converged(cell) && cells[cell].relative_gap > options.cv_tolerance)
      ++unconverged;
  }
  fit.penalties = cells[chosen].penalties;
  fit.tuning = {std::move(cells),           grid.rows, grid.cols, chosen, validation.folds().labels,
                validation.held_out(chosen)};
  return unconverged;
}

}  // namespace

Fit fit_sample(const Sample& sample, const Options& options, Workers& workers) {
  Job job{sample, options, workers, packed_weights(sample.layout(), options.weights)};
  const TrainingSet training(sample, options);
  const Grid grid = make_grid(training, options, *job.weights);

  Fit fit;
  fit.penalties = grid.cells.front();
  const bool tuned =
      grid.cells.size() > 1 || options.method == Method::cpm || options.method == Method::adaptive;
  const std::size_t unconverged_cells = tuned ? tune(job, training, grid, fit) : 0;

  workers.begin_stage("fitting", 1.0, 1.0);
  if (tuned && fit.tuning->cells[fit.tuning->chosen].rounds > 0) {
    job.weights = last_weights(job, training, fit.tuning->cells[fit.tuning->chosen]);
    fit.adaptive_weights = to_matrix(to_full(sample.layout(), *job.weights));
  }
  describe(training, solve_finally(job, training, fit.penalties), fit);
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
