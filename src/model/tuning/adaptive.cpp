#include "model/tuning/adaptive.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "model/tuning/reweighting.hpp"
#include "solver/solvers.hpp"

namespace spinnerfit {
namespace {

/// Candidates that one reweighting passes through, by their rounds.
using Chain = std::map<int, std::size_t>;

/// The user's positive value that is nearest on a log scale, or with no values `wanted` itself.
double nearest_allowed(double wanted, const std::optional<double>& fixed,
                       const std::vector<double>& values) {
  if (fixed) return *fixed;
  if (values.empty()) return wanted;
  return *std::min_element(values.begin(), values.end(), [&](double a, double b) {
    return std::abs(std::log(a / wanted)) < std::abs(std::log(b / wanted));
  });
}

/// The nuclear penalty's share of its end, and its ratio to the l1 penalty before the first round.
/// Independent edges do best from a high ratio, and the correlated edges of real data from a low
/// one. Light penalties would leave a background nothing to fit.
std::vector<std::pair<double, double>> reweighting_starts(const Options& options) {
  const bool quick = options.search == Search::quick;
  if (options.background && quick) return {{0.05, 5.0}, {0.13, 6.0}};
  if (options.background) return {{0.015, 8.0}, {0.06, 4.0}, {0.1, 5.0}, {0.13, 6.0}, {0.17, 9.0}};
  if (quick) return {{0.02, 5.0}, {0.1, 8.0}};
  return {{0.012, 10.0}, {0.02, 5.0}, {0.02, 3.0}, {0.05, 8.0}, {0.15, 8.0}};
}

/// Where each reweighting ends. One whose l1 penalty is free also scores its earlier rounds.
std::vector<Cell> last_cells(const Job& job, const Penalties& ends, bool free_l1) {
  const Options& options = job.options;
  const double mean_weight = job.weights->head(edge_count(job.sample.layout())).mean();
  std::vector<Cell> cells;
  if (!(ends.l1 > 0.0)) return cells;
  for (const auto& [share, ratio] : reweighting_starts(options)) {
    const double nuclear =
        nearest_allowed(share * ends.nuclear, options.lambda_nuclear, options.grid_nuclear);
    const double first_l1 = nuclear > 0.0 ? nuclear / (ratio * mean_weight) : share * ends.l1;
    for (int rounds = free_l1 ? most_rounds : 1; rounds <= most_rounds; ++rounds) {
      const double l1 =
          nearest_allowed(l1_in_round(rounds, first_l1, 0), options.lambda_l1, options.grid_l1);
      const Cell cell{{nuclear, l1, ends.ridge}, rounds};
      const bool known = std::any_of(cells.begin(), cells.end(), [&](const Cell& other) {
        return other.penalties == cell.penalties && other.rounds == rounds;
      });
      if (is_scored_round(rounds) && l1 > 0.0 && !known) cells.push_back(cell);
    }
  }
  return cells;
}

Path follow_reweighting(const Job& job, CrossValidation& validation, const Fold& fold,
                        const Chain& chain, Reweighting rounds) {
  return [&, rounds = std::move(rounds)](const Solution* solution) mutable {
    if (solution != nullptr && rounds.round() > 0) {
      const auto scored = chain.find(rounds.round());
      if (scored != chain.end()) validation.record(scored->second, fold, *solution);
      job.step_done();
    }
    const std::optional<Request> request = rounds.next(solution);
    return request ? std::optional(fold.within_precision(*request)) : std::nullopt;
  };
}

}  // namespace

std::size_t choose_reweighting(const Job& job, const Penalties& ends, CrossValidation& validation,
                               std::size_t plain) {
  const std::size_t grid_size = validation.size();
  const bool free_l1 = !job.options.lambda_l1 && job.options.grid_l1.empty();
  const std::vector<Cell> lasts = last_cells(job, ends, free_l1);
  if (lasts.empty()) return plain;
  std::vector<Chain> chains(lasts.size());
  double steps = 0.0;
  for (std::size_t k = 0; k < lasts.size(); ++k) {
    const auto& [nuclear, l1, ridge] = lasts[k].penalties;
    const int rounds = lasts[k].rounds;
    for (int round = free_l1 ? 1 : rounds; round <= rounds; ++round) {
      if (!is_scored_round(round)) continue;
      chains[k][round] = validation.add({{nuclear, l1_in_round(round, l1, rounds), ridge}, round});
    }
    steps += rounds * validation.folds().count;
  }

  job.workers.begin_stage("reweighting", 0.95, steps);
  const auto is_due = [&](const Chain& chain, int fold) {
    return std::any_of(chain.begin(), chain.end(), [&](const auto& scored) {
      return !validation.reached(scored.second, fold, job.options.cv_tolerance);
    });
  };
  const auto solve_due = [&](const Fold& fold) {
    std::vector<Path> paths;
    for (std::size_t k = 0; k < lasts.size(); ++k) {
      if (!is_due(chains[k], fold.index)) continue;
      paths.push_back(follow_reweighting(job, validation, fold, chains[k],
                                         {job, fold.training, lasts[k], ends.nuclear}));
    }
    solve_paths(fold.problem, std::move(paths), job.options.solver, job.workers);
  };
  if (precision_for(job.options.cv_tolerance) == Precision::single) {
    validation.for_each_fold(Precision::single, solve_due);
  }
  bool any_left = false;
  for (int fold = 0; fold < validation.folds().count; ++fold) {
    for (const Chain& chain : chains) any_left = any_left || is_due(chain, fold);
  }
  if (any_left) validation.for_each_fold(Precision::full, solve_due);

  const std::vector<Cell> cells = validation.cells();
  const auto best_of = [&](std::size_t from, std::size_t to) -> std::size_t {
    return std::min_element(cells.begin() + from, cells.begin() + to,
                            [](const Cell& a, const Cell& b) { return a.error < b.error; }) -
           cells.begin();
  };
  const std::size_t reweighted = best_of(grid_size, cells.size());
  // Beside a background it must still beat that alone, which is proof enough.
  if (job.options.background && cells[reweighted].error < cells[plain].error) return reweighted;
  return validation.clearly_better(reweighted, best_of(0, grid_size)) ? reweighted : plain;
}

}  // namespace spinnerfit
