#include "model/tuning/final_fit.hpp"
#include <utility>
#include "model/methods/method.hpp"
#include "model/training/memory.hpp"
#include "model/tuning/cross_validation.hpp"
#include "model/tuning/ladder.hpp"
#include "model/tuning/reweighting.hpp"
#include "solver/solvers.hpp"

namespace spinnerfit {
namespace {

/// Follows a path on all subjects, and returns its last solution.
Solution solve_last(const Job& job, const TrainingSet& training, Precision precision,
                    const Path& path) {
  Problem problem = training.problem(precision, &job.workers);
  Solution last;
  const Path keeping = [&](const Solution* solution) {
    if (solution != nullptr) last = *solution;
    return path(solution);
  };
  solve_paths(problem, {keeping}, job.options.solver, job.workers);
  return last;
}

/// The weights of a reweighted candidate's last round.
std::shared_ptr<const Vector> last_weights(const Job& job, Axes& axes, const Cell& cell) {
  const TrainingSet& training = axes.training;
  Reweighting rounds(job, training, cell, axes.ends().nuclear);
  std::shared_ptr<const Vector> weights;
  solve_last(job, training, precision_for(job.options.cv_tolerance), [&](const Solution* solution) {
    std::optional<Request> request = rounds.next(solution);
    weights = request->weights;
    return rounds.round() < cell.rounds ? request : std::nullopt;
  });
  return weights;
}

/// A design that is large is kept in single precision, where the gap can bear its rounding.
Precision final_precision(const Job& job, const TrainingSet& training, const Penalties& penalties) {
  const Index edges = edge_count(training.layout());
  const bool iterative = penalties.nuclear > 0.0 || penalties.l1 > 0.0 ||
                         (penalties.ridge > 0.0 && calls_for_sketch(training.size(), edges));
  return iterative && allows_single_design(training.size(), edges, job.options) ? Precision::mixed
                                                                                : Precision::full;
}

/// Moves the progress up to `to` as the gap falls to the tolerance.
void watch_gap(const Job& job, Request& request, double to) {
  if (!job.reports_progress) return;
  request.watch = [&job, to, tolerance = request.tolerance](double gap) {
    if (gap > 0.0 && gap < 1.0)
      job.workers.advance_to(to * std::min(std::log(gap) / std::log(tolerance), 1.0));
  };
}

/// The ADMM gets most of the way in single precision, at twice the speed.
Solution solve_in_two_precisions(const Job& job, const TrainingSet& training,
                                 const Penalties& penalties) {
  Request request = job.request(training, penalties, std::max(job.options.tolerance, 3e-5));
  request.exact_zeros = request.keep_state = true;
  request.max_iterations = std::min(request.max_iterations / 2, 300);
  watch_gap(job, request, 0.4);
  const Precision precision = final_precision(job, training, penalties);
  const auto solve = [&](Problem& problem) {
    Solution last;
    const Path path = [&](const Solution* solution) {
      if (solution != nullptr) last = *solution;
      return solution == nullptr ? std::optional(request) : std::nullopt;
    };
    solve_paths(problem, {path}, job.options.solver, job.workers);
    return last;
  };
  std::optional<Problem> problem = training.problem(Precision::single, &job.workers);
  Solution rough = solve(*problem);
  if (rough.relative_gap <= job.options.tolerance && !job.options.background) return rough;
  if (precision == Precision::mixed) {
    problem->compute_in(precision);
  } else {
    problem.reset();
    problem = training.problem(precision, &job.workers);
  }
  request = job.request(training, penalties, job.options.tolerance);
  request.exact_zeros = true;
  request.start = rough.state;
  request.max_iterations -= rough.iterations;
  watch_gap(job, request, 1.0);
  Solution solution = solve(*problem);
  solution.iterations += rough.iterations;
  return solution;
}

Solution solve_finally(const Job& job, Axes& axes, const Cell& cell) {
  const TrainingSet& training = axes.training;
  const Penalties& penalties = cell.penalties;
  if (const auto solve = rules_of(job.options.method).solve) {
    return solve(training, training.problem(Precision::full, &job.workers), cell.cpm_threshold,
                 job.options.tolerance, job.workers);
  }
  const bool fast = job.options.solver == Solver::fast;
  const bool wide = training.size() <= edge_count(training.layout());
  if (fast && wide && penalties.nuclear > 0.0 && job.options.max_iterations > 1)
    return solve_in_two_precisions(job, training, penalties);
  const bool by_coordinates = fast && penalties.nuclear == 0.0 && penalties.l1 > 0.0;
  std::deque<double> factors =
      ladder(penalties.l1, by_coordinates ? 0.36 * axes.ends().l1 : 0.0, 1.0 / 0.6, 30);
  return solve_last(job, training, final_precision(job, training, penalties),
                    [&](const Solution*) -> std::optional<Request> {
                      if (factors.empty()) return std::nullopt;
                      const bool last = factors.size() == 1;
                      Request request = job.request(
                          training,
                          {penalties.nuclear, factors.front() * penalties.l1, penalties.ridge},
                          last ? job.options.tolerance : 1e-2);
                      request.exact_zeros = last;
                      if (last) watch_gap(job, request, 1.0);
                      factors.pop_front();
                      return request;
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
  if (solution.background.size() > 0) fit.background = training.in_input_units(solution.background);
  fit.objective = units.objective() * solution.objective;
  fit.lower_bound = units.objective() * solution.lower_bound;
  fit.relative_gap = solution.relative_gap;
  fit.status = solution.converged ? Status::converged : Status::not_converged;
  fit.iterations = solution.iterations;
  std::vector<int> ranks = solution.ranks;
  const Index size = packed_size(layout);
  for (Index c = std::ssize(ranks); c < training.predictors(); ++c)
    ranks.push_back(numerical_rank(layout, solution.coefficients.segment(c * size, size)));
  fit.rank = std::ranges::max(ranks);
  if (ranks.size() > 1) fit.class_ranks = ranks;
  fit.n_edges = (edges_of(layout, solution.coefficients).array() != 0.0).rowwise().any().count();
}

}  // namespace

void fit_finally(Job job, Axes& axes, const Cell& cell, Fit& fit) {
  job.workers.begin_stage("fitting", 1.0, 1.0);
  const Layout& layout = axes.training.layout();
  if (cell.rounds > 0) {
    job.weights = last_weights(job, axes, cell);
    fit.adaptive_weights = to_matrix(to_full(layout, *job.weights));
  }
  fit.penalties = cell.penalties;
  fit.cpm_threshold = cell.cpm_threshold;
  describe(axes.training, solve_finally(job, axes, cell), fit);
  if (job.options.background && fit.background.empty())
    fit.background = Matrix(fit.standardized.rows(), layout.cols());
  job.step_done();
}

}  // namespace spinnerfit
