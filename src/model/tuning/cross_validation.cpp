#include "model/tuning/cross_validation.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "model/methods/method.hpp"
#include "model/training/memory.hpp"
#include "model/training/unseen_levels.hpp"
#include "model/tuning/scores.hpp"
#include "prepare/step_cache.hpp"

namespace spinnerfit {

Request Fold::within_precision(Request request) const {
  if (problem.design.precision() == Precision::single) {
    request.max_iterations = std::min(request.max_iterations, 1000);
  }
  return request;
}

CrossValidation::CrossValidation(Prepared prepared, const Options& options, Workers& workers)
    : prepared_(std::move(prepared)),
      sample_(prepared_.sample),
      options_(options),
      workers_(workers),
      folds_(
          make_folds(sample_, options.family, options.folds, options.seed, options.draws_version)),
      predictors_(rules_of(options.family).predictors(sample_)) {
  const Index edges = edge_count(sample_.layout());
  const bool sketches = calls_for_sketch(training_size(), edges) && !options.background;
  spectra_.resize(std::min<Index>(folds_.count, sketches ? 10 : 2 * edges / sample_.size()));
  training_sets_.resize(prepared_.before_folds ? 0 : std::min(folds_.count, 10));
  if (options.search == Search::quick && sample_.size() <= edges &&
      folds_.count * sample_.size() * edges <= 16'000'000)
    designs_.resize(folds_.count);
}

std::size_t CrossValidation::add(const Cell& cell) {
  const Index values = predictors_ * sample_.size();
  candidates_.push_back({cell, std::vector<char>(folds_.count), Vector::Zero(values),
                         Vector::Zero(options_.background ? values : 0),
                         std::vector<Result>(folds_.count)});
  return size() - 1;
}

void CrossValidation::for_each_fold(Precision precision,
                                    const std::function<void(const Fold&)>& work) {
  workers_.for_each_few(
      folds_.count, folds_at_once(sample_.size(), edge_count(sample_.layout())),
      [&](std::size_t index) { run_fold(static_cast<int>(index), precision, work); });
}

auto CrossValidation::designs_of(const TrainingSet& training, const Sample& held_out) const
    -> std::shared_ptr<const Designs> {
  // The methods that share a cache scale their edges alike.
  const bool nuclear = rules_of(options_.method).nuclear;
  return StepCache::remembered(
      training.sample(), {nuclear ? "designs and spectrum" : "designs", {}, {}}, [&] {
        Problem problem = training.problem(Precision::single, &workers_);
        if (nuclear) problem.factorize(workers_);
        return std::make_shared<const Designs>(Designs{
            std::move(problem.design),
            training.prepare(held_out, Precision::single, &workers_).design, problem.spectrum});
      });
}

void CrossValidation::run_fold(int index, Precision precision,
                               const std::function<void(const Fold&)>& work) {
  const auto [others, rest] =
      prepare_fold(prepared_, folds_.training(index), folds_.held_out(index), options_, workers_);
  std::optional<TrainingSet> own;
  std::optional<TrainingSet>& learnt =
      index < std::ssize(training_sets_) ? training_sets_[index] : own;
  if (!learnt) learnt.emplace(others, options_);
  const TrainingSet& training = *learnt;
  workers_.checkpoint();
  const Sample subjects = with_unseen_levels_averaged(rest, others);
  if (!designs_.empty() && precision == Precision::single) {
    std::shared_ptr<const Designs>& designs = designs_[index];
    if (!designs) designs = designs_of(training, subjects);
    Problem problem = training.problem(designs->training);
    problem.spectrum = designs->spectrum;
    return work({index, training, problem, training.prepare(subjects, designs->held_out)});
  }
  Problem problem = training.problem(precision, &workers_);
  const HeldOut held_out = training.prepare(subjects, precision, &workers_);
  const bool kept = index < std::ssize(spectra_) && precision == Precision::single;
  if (kept) problem.spectrum = spectra_[index];
  work({index, training, problem, held_out});
  if (kept) spectra_[index] = problem.spectrum;
}

void CrossValidation::record(std::size_t candidate, const Fold& fold, const Solution& solution) {
  Candidate& entry = candidates_[candidate];
  entry.results[fold.index] = {solution.relative_gap, solution.converged, solution.exists, true};
  entry.scored[fold.index] = 0;
  if (!solution.exists) return;
  const std::vector<Index> places = folds_.held_out(fold.index, predictors_);
  Vector eta = fold.held_out.predict(solution, workers_);
  if (solution.background.size() > 0) {
    const Vector part = fold.held_out.signal(solution.background, workers_);
    entry.background(places) = part;
    eta += part;
  }
  entry.eta(places) = eta;
}

bool CrossValidation::reached(std::size_t candidate, int fold, double tolerance) const {
  const Result& result = candidates_[candidate].results[fold];
  return !result.exists || result.relative_gap <= tolerance;
}

bool CrossValidation::converged(std::size_t candidate) const {
  const std::vector<Result>& results = candidates_[candidate].results;
  return std::all_of(results.begin(), results.end(), [](const Result& result) {
    return result.converged || !result.exists || !result.tried;
  });
}

Cell CrossValidation::cell(std::size_t candidate) const {
  const Candidate& entry = candidates_[candidate];
  Cell& cell = entry.cell;
  if (std::ranges::min(entry.scored) == 1) return cell;
  std::ranges::fill(entry.scored, 1);
  cell.relative_gap = 0.0;
  bool exists = entry.eta.allFinite();
  for (const Result& result : entry.results) {
    exists = exists && result.exists && result.tried;
    if (result.exists && result.tried)
      cell.relative_gap = std::max(cell.relative_gap, result.relative_gap);
  }
  const Score score = exists ? score_folds(sample_, folds_, entry.eta, options_)
                             : Score{std::numeric_limits<double>::infinity()};
  cell.error = score.error;
  cell.standard_error = score.standard_error;
  return cell;
}

std::vector<Cell> CrossValidation::cells() const {
  std::vector<Cell> all;
  for (std::size_t candidate = 0; candidate < size(); ++candidate) all.push_back(cell(candidate));
  return all;
}

bool CrossValidation::clearly_better(std::size_t candidate, std::size_t rival) const {
  if (!(cell(candidate).error < cell(rival).error)) return false;
  const Score gain = paired_gain(sample_, options_, eta(candidate), eta(rival));
  return gain.error > gain.standard_error;
}

std::vector<double> CrossValidation::held_out(std::size_t candidate) const {
  return rules_of(options_.family).expected(to_std(eta(candidate)), predictors_);
}

}  // namespace spinnerfit
