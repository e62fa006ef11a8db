#include "model/tuning/grid_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/methods/method.hpp"
#include "model/tuning/quick_search.hpp"
#include "solver/solvers.hpp"

namespace spinnerfit {
namespace {

/// The gap that each cell should reach in a pass; 1 leaves a cell as it is.
using Targets = std::vector<double>;

Path follow_chain(const Job& job, const Grid& grid, CrossValidation& validation, const Fold& fold,
                  const Targets& targets, std::vector<std::size_t> chain) {
  return [&, chain = std::move(chain),
          next = std::size_t{0}](const Solution* solution) mutable -> std::optional<Request> {
    if (solution != nullptr) {
      validation.record(chain[next - 1], fold, *solution);
      job.step_done();
    }
    if (next == chain.size()) return std::nullopt;
    const std::size_t cell = chain[next++];
    return fold.within_precision(job.request(fold.training, grid.cells[cell], targets[cell]));
  };
}

void run_pass(const Job& job, const Grid& grid, CrossValidation& validation, const Targets& targets,
              Precision precision, const char* stage, double until) {
  const auto is_due = [&](std::size_t cell, int fold) {
    return targets[cell] < 1.0 && !validation.reached(cell, fold, targets[cell]);
  };
  double due = 0.0;
  for (int fold = 0; fold < validation.folds().count; ++fold) {
    for (std::size_t cell = 0; cell < targets.size(); ++cell) due += is_due(cell, fold) ? 1.0 : 0.0;
  }
  if (due == 0.0) return;
  job.workers.begin_stage(stage, until, due);
  validation.for_each_fold(precision, [&](const Fold& fold) {
    if (const auto solve = rules_of(job.options.method).solve) {
      for (std::size_t cell = 0; cell < targets.size(); ++cell) {
        if (!is_due(cell, fold.index)) continue;
        validation.record(
            cell, fold,
            solve(fold.training, fold.problem, grid.thresholds[cell], targets[cell], job.workers));
        job.step_done();
      }
      return;
    }
    std::vector<Path> paths;
    for (std::vector<std::size_t> chain : grid.chains) {
      std::erase_if(chain, [&](std::size_t cell) { return !is_due(cell, fold.index); });
      paths.push_back(follow_chain(job, grid, validation, fold, targets, std::move(chain)));
    }
    solve_paths(fold.problem, std::move(paths), job.options.solver, job.workers);
  });
}

/// In single precision where that can do, and in double precision for whatever is left.
void reach_targets(const Job& job, const Grid& grid, CrossValidation& validation,
                   const Targets& targets, const char* stage, double until) {
  const bool large = calls_for_sketch(validation.training_size(), edge_count(job.sample.layout()));
  if ((large || !rules_of(job.options.method).closed_form) &&
      precision_for(*std::min_element(targets.begin(), targets.end())) == Precision::single) {
    run_pass(job, grid, validation, targets, Precision::single, stage, until);
  }
  run_pass(job, grid, validation, targets, Precision::full, stage, until);
}

/// Screening misjudges the difference between neighbouring cells by up to about 1% of the error.
constexpr double screening_margin = 0.02;
constexpr double tight_gap = 1e-3;

/// The share of the whole fit's time that the grid takes.
double share_of_grid(const Job& job) {
  return rules_of(job.options.method).reweight != nullptr ? 0.4 : 0.92;
}

bool is_tight(const CrossValidation& validation, std::size_t cell) {
  return validation.cell(cell).relative_gap <= tight_gap;
}

/// A tighter gap for the loose cells whose error could, by this margin, change the rule's choice.
Targets contenders(const Job& job, const Grid& grid, const CrossValidation& validation,
                   double margin) {
  const std::vector<Cell> cells = validation.cells();
  const Cell& best = cells[choose_cell(cells, grid.strengths, Rule::minimum)];
  const std::size_t chosen = choose_cell(cells, grid.strengths, job.options.rule);
  const double ceiling = best.error + best.standard_error;
  // How far each cell is from the least error, or from the one-standard-error rule's ceiling.
  std::vector<std::pair<double, std::size_t>> distances;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    double distance = cells[cell].error - best.error;
    if (job.options.rule == Rule::one_standard_error &&
        grid.strengths[cell] >= grid.strengths[chosen]) {
      distance = std::min(distance, cells[cell].error - ceiling);
    }
    if (distance <= margin * best.error && cells[cell].relative_gap > tight_gap) {
      distances.emplace_back(distance, cell);
    }
  }
  std::sort(distances.begin(), distances.end());
  const std::size_t most = job.options.search == Search::quick ? 2 : 4;
  distances.resize(std::min(distances.size(), most));
  Targets targets(cells.size(), 1.0);
  for (const auto& entry : distances) targets[entry.second] = tight_gap;
  return targets;
}

}  // namespace

void screen_cells(const Job& job, const Grid& grid, CrossValidation& validation) {
  const std::size_t known = validation.size();
  for (std::size_t cell = known; cell < grid.cells.size(); ++cell)
    validation.add(grid.candidate(cell));
  const double screening = job.options.cv_tolerance;
  const bool last = job.options.search == Search::quick && !job.options.background;
  const double until = (last ? 0.9 : 0.7) * share_of_grid(job);
  Targets targets(grid.cells.size(), screening);
  std::fill_n(targets.begin(), known, 1.0);
  if (job.options.solver == Solver::paper) {
    run_pass(job, grid, validation, targets, Precision::full, "cross-validating", 0.99);
  } else if (known > 0 || job.options.search != Search::quick ||
             rules_of(job.options.method).closed_form) {
    reach_targets(job, grid, validation, targets, "cross-validating", until);
  } else {
    QuickSearch search(grid.rows, grid.cols, job.options.background);
    double done = 0.0;
    for (std::vector<std::size_t> cells = search.first(); !cells.empty();
         cells = search.next(validation.cells())) {
      std::fill(targets.begin(), targets.end(), 1.0);
      for (const std::size_t cell : cells) targets[cell] = screening;
      done += 0.5 * (until - done);
      reach_targets(job, grid, validation, targets, "cross-validating", done);
    }
  }
}

void search_grid(const Job& job, const Grid& grid, CrossValidation& validation) {
  screen_cells(job, grid, validation);
  // Tightening only a few cells would set them against looser neighbours, and choose no better. A
  // background's best cell is set against the background alone, which is exact.
  const bool quick = job.options.search == Search::quick;
  if (job.options.solver == Solver::paper || (quick && !job.options.background)) return;
  const double share = share_of_grid(job);
  reach_targets(job, grid, validation, contenders(job, grid, validation, screening_margin),
                "tightening", share);
  // A cell that was left loose may now look best.
  for (int pass = 0; pass < (quick ? 0 : 3); ++pass) {
    if (is_tight(validation, choose_cell(validation.cells(), grid.strengths, job.options.rule)))
      break;
    reach_targets(job, grid, validation, contenders(job, grid, validation, 0.002), "tightening",
                  share);
  }
}

std::size_t choose_cell(const std::vector<Cell>& cells, const std::vector<double>& strengths,
                        Rule rule) {
  std::size_t best = 0;
  for (std::size_t cell = 0; cell < strengths.size(); ++cell) {
    if (cells[cell].error < cells[best].error) best = cell;
  }
  if (!std::isfinite(cells[best].error)) {
    throw InputError(
        "no candidate has a fit in every fold: the matrices separate the outcome; use a positive "
        "penalty");
  }
  const double slack =
      rule == Rule::minimum ? 1e-12 * cells[best].error : cells[best].standard_error;
  std::size_t chosen = best;
  for (std::size_t cell = 0; cell < strengths.size(); ++cell) {
    if (cells[cell].error > cells[best].error + slack) continue;
    if (std::pair(strengths[cell], -cells[cell].error) >
        std::pair(strengths[chosen], -cells[chosen].error))
      chosen = cell;
  }
  return chosen;
}

}  // namespace spinnerfit
