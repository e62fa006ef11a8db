#include "analysis/evaluate/ridge_folds.hpp"

#include <limits>

#include "model/methods/method.hpp"
#include "model/training/memory.hpp"
#include "model/training/unseen_levels.hpp"
#include "model/tuning/grid_search.hpp"
#include "model/tuning/scores.hpp"
#include "run/task_list.hpp"
#include "solver/kernel_scores.hpp"
#include "solver/ridge.hpp"

namespace spinnerfit {
namespace {

std::vector<int> strata_of_folds(const Sample& sample, Family family) {
  return sample.fold_strata.empty() ? rules_of(family).fold_strata(sample) : sample.fold_strata;
}

}  // namespace

bool RidgeFolds::serves(const Sample& training, const Options& options) {
  const MethodRules& method = rules_of(options.method);
  const Index edges = edge_count(training.layout());
  return method.closed_form && method.ridge && training.source->also.empty() &&
         training.size() <= edges && !calls_for_sketch(training.size(), edges);
}

RidgeFolds::Split::Split(const Sample& training, Sample others, const Options& options,
                         Workers& workers)
    : held_out(with_unseen_levels_averaged(std::move(others), training)) {
  const TrainingSet set(training, options);
  Problem problem = set.problem(Precision::full, &workers);
  problem.factorize(workers, true);
  scores = kernel_scores(problem);
  const HeldOut prepared = set.prepare(held_out, Precision::full, &workers);
  const Dense across = product(prepared.design.as<double>().transposed(), Form::transposed,
                               problem.design.as<double>().transposed(), Form::plain);
  const Vector factors = multiplicity(set.layout()) * scores.colwise().squaredNorm().cwiseInverse();
  other_scores = product(across, Form::plain, scores, Form::plain) * factors.asDiagonal();
  held_out = held_out.with_set("");
  held_out.cache.reset();
  ridge_unit = set.units().ridge_penalty();
  grid = make_grid(set, options, {}).cells;
  edges = set.varying_edges();
}

RidgeFolds::RidgeFolds(const Sample& training, const Sample& held_out, const Options& options,
                       Workers& workers)
    : options_(options),
      rows_(training.rows),
      weights_(training.weights),
      fold_strata_(strata_of_folds(training, options.family)) {
  const Prepared prepared = prepare(training, options, workers);
  const Sample others = apply_steps(prepared.steps, held_out, workers);
  if (leaves_tuning(options))
    folds_ = make_folds(training, options.family, folds_for(training, options), options.seed,
                        options.draws_version);
  splits_.resize(folds_.count + 1);
  workers.for_each_few(
      splits_.size(), folds_at_once(training.size(), edge_count(training.layout())),
      [&](std::size_t index) {
        const auto fold = static_cast<int>(index);
        const auto [own, rest] = fold == folds_.count
                                     ? std::pair(prepared.sample, others)
                                     : prepare_fold(prepared, folds_.training(fold),
                                                    folds_.held_out(fold), options, workers);
        splits_[index].emplace(own, rest, options, workers);
      });
}

bool RidgeFolds::suits(const Sample& training) const {
  return training.rows == rows_ && training.weights == weights_ &&
         strata_of_folds(training, options_.family) == fold_strata_;
}

std::vector<Vector> RidgeFolds::solve(const Split& split, const Sample& training,
                                      const std::vector<Penalties>& cells, double tolerance,
                                      double& gap, Workers& workers) const {
  const Response response(training.with_positive_weight(), options_);
  const Loss& loss = response.loss();
  std::vector<RidgeGoal> goals;
  for (const Penalties& cell : cells) goals.push_back({cell.ridge / split.ridge_unit, tolerance});
  const FixedPart fixed = response.fixed_part(split.held_out);
  std::vector<Vector> predictions;
  for (const RidgeFit& fit : fit_ridges(loss, refit_covariates(loss, Vector::Zero(loss.size())),
                                        split.scores, goals, workers)) {
    Vector& eta = predictions.emplace_back();
    if (fit.coefficients.cols() == 0) continue;
    gap = std::max(gap, fit.relative_gap);
    eta = fixed.at(fit.covariates);
    for (Index c = 0; c < loss.predictors; ++c)
      eta.segment(c * split.held_out.size(), split.held_out.size()) +=
          response.unit() * (split.other_scores * fit.coefficients.col(c));
  }
  return predictions;
}

Penalties RidgeFolds::tune(const Sample& training, double& gap, Workers& workers) const {
  const std::vector<Penalties>& grid = splits_.back()->grid;
  if (folds_.count == 0) return grid.front();
  const Index predictors = rules_of(options_.family).predictors(training);
  std::vector<Vector> etas(grid.size(), Vector(predictors * training.size()));
  for (int fold = 0; fold < folds_.count; ++fold) {
    const std::vector<Vector> own =
        solve(*splits_[fold], training.subset(folds_.training(fold)), grid,
              std::min(options_.cv_tolerance, 1e-4), gap, workers);
    const std::vector<Index> places = folds_.held_out(fold, predictors);
    for (std::size_t cell = 0; cell < grid.size(); ++cell) {
      if (own[cell].size() == 0) etas[cell].resize(0);
      if (etas[cell].size() > 0) etas[cell](places) = own[cell];
    }
  }
  std::vector<Cell> cells;
  std::vector<double> strengths;
  for (std::size_t cell = 0; cell < grid.size(); ++cell) {
    const Score score = etas[cell].size() > 0 && etas[cell].allFinite()
                            ? score_folds(training, folds_, etas[cell], options_)
                            : Score{std::numeric_limits<double>::infinity()};
    cells.push_back({grid[cell], 0, score.error, score.standard_error});
    strengths.push_back(grid[cell].ridge);
  }
  return grid[choose_cell(cells, strengths, options_.rule)];
}

Vector RidgeFolds::predict(const Sample& training, TaskFit& fit, Workers& workers) const {
  fit.penalties = tune(training, fit.tuning_gap, workers);
  const Split& whole = *splits_.back();
  Vector eta =
      solve(whole, training, {fit.penalties}, 1e-8 * options_.tolerance, fit.relative_gap, workers)
          .front();
  if (eta.size() == 0)
    throw InputError(
        "separation: the matrices predict the outcomes perfectly; use a positive penalty");
  fit.status = fit.relative_gap <= options_.tolerance ? Status::converged : Status::not_converged;
  fit.n_edges = whole.edges;
  return eta;
}

}  // namespace spinnerfit
