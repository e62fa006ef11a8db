#include "model/tuning/background_levels.hpp"
#include <algorithm>
#include <cmath>
#include "model/methods/method.hpp"
#include "model/tuning/grid_search.hpp"
#include "model/tuning/leave_out_ridge.hpp"
#include "solver/background.hpp"

namespace spinnerfit {
namespace {

std::vector<double> background_penalties(const Job& job) {
  if (job.options.lambda_ridge) return {*job.options.lambda_ridge};
  const LeaveOutRidge ridge = leave_out_ridge(job.sample, job.options, job.workers);
  // Below this range a background interpolates. Above, it leaves the structured part to fit what is
  // diffuse.
  const double first = std::clamp(ridge.relative_penalty, 0.03, 1.0);
  std::vector<double> levels;
  for (const double factor : {1.0, 0.1, 0.3, 3.0, 10.0, 30.0, 1000.0}) {
    levels.push_back(factor * first * ridge.penalty / ridge.relative_penalty);
  }
  return levels;
}

}  // namespace

BackgroundLevels::BackgroundLevels(const Job& job, const TrainingSet& training)
    : options_(job.options) {
  const std::vector<double> levels = background_penalties(job);
  Problem problem = training.problem(Precision::full, &job.workers);
  problem.factorize(job.workers, true);
  const Units& units = training.units();
  for (const double ridge : levels) {
    job.workers.checkpoint();
    const double scaled = ridge / units.ridge_penalty();
    // G is the penalty times the background. The margin keeps the ends' own estimate at zero.
    const Vector correlation = (1.0 + 1e-9) * scaled * units.norm_penalty() *
                               EmptyFit(problem, scaled, job.workers).background;
    ends_.push_back(grid_ends(training.layout(), correlation, *job.weights));
    ends_.back().ridge = ridge;
  }
}

const Penalties& BackgroundLevels::ends_at(double ridge) const {
  return *std::find_if(ends_.begin(), ends_.end(),
                       [&](const Penalties& ends) { return ends.ridge == ridge; });
}

void BackgroundLevels::extend(Grid& grid, const CrossValidation& validation) {
  const MethodRules& method = rules_of(options_.method);
  const bool free_nuclear = method.nuclear && !options_.lambda_nuclear &&
                            options_.grid_nuclear.empty() && first().nuclear > 0.0;
  const bool free_l1 =
      method.l1 && !options_.lambda_l1 && options_.grid_l1.empty() && first().l1 > 0.0;
  const bool free = free_nuclear || free_l1;
  const std::size_t corner = grid.cells.size() - 1;
  const std::size_t best = choose_cell(validation.cells(), grid.strengths, Rule::minimum);
  if (free) empty_.push_back(corner);

  for (std::size_t level = 1; level < ends_.size(); ++level) {
    const Penalties& ends = ends_[level];
    // A free penalty keeps its share of its end, times the factor.
    const auto add = [&](std::size_t cell, double factor) {
      Penalties moved = grid.cells[cell];
      if (free_nuclear) moved.nuclear *= factor * ends.nuclear / first().nuclear;
      if (free_l1) moved.l1 *= factor * ends.l1 / first().l1;
      moved.ridge = ends.ridge;
      grid.chains.back().push_back(grid.cells.size());
      grid.cells.push_back(moved);
      grid.strengths.push_back(factor * grid.strengths[cell]);
    };
    grid.chains.emplace_back();
    if (free) empty_.push_back(grid.cells.size());
    add(free ? corner : best, 1.0);
    if (!free || best == corner) continue;
    grid.chains.emplace_back();
    add(best, 1.0);
    // The less the background takes, the lighter the penalties that suit the structured part.
    if (ends.ridge > first().ridge && options_.search != Search::quick) {
      add(best, 0.5);
      add(best, 0.2);
    }
  }
}

std::optional<std::size_t> BackgroundLevels::best_empty(const CrossValidation& validation) const {
  if (empty_.empty()) return std::nullopt;
  return *std::min_element(empty_.begin(), empty_.end(), [&](std::size_t a, std::size_t b) {
    return validation.cell(a).error < validation.cell(b).error;
  });
}

}  // namespace spinnerfit
