#include "spinnerfit/evaluate.hpp"

#include <numeric>
#include "analysis/evaluate/evaluation_plan.hpp"
#include "analysis/evaluate/ridge_folds.hpp"
#include "analysis/task_options.hpp"
#include "model/options/checks.hpp"
#include "model/predict/predict.hpp"
#include "model/training/baseline.hpp"
#include "model/training/memory.hpp"
#include "model/training/unseen_levels.hpp"
#include "prepare/step_cache.hpp"
#include "run/task_list.hpp"

namespace spinnerfit {
namespace {

EvaluationPlan checked_plan(const Cohort& cohort, const EvaluationOptions& options) {
  for (const Options& method : options_by_method(options)) {
    check_for_fit(cohort, method);
    check_memory(cohort, method);
  }
  return {cohort, options};
}

/// The tasks of one outer fold: each method, for the data and for each permutation. They share what
/// no outcome changes, as far as a permutation leaves the fold as it is.
class OuterFold {
 public:
  OuterFold(const EvaluationPlan& plan, std::span<const std::size_t> tasks, Workers& workers)
      : plan_(plan), cache_(tasks.size() > 1 ? std::make_shared<StepCache>() : nullptr) {
    const EvaluationTask first = plan.task(tasks.front());
    const Sample observed = plan.sample(0);
    const Folds folds = plan.outer_folds(observed, first.repeat);
    rows_ = observed.subset(folds.held_out(static_cast<int>(first.fold))).rows;
    const auto [training, held_out] = parts_of({0, first.repeat, first.fold});
    for (const std::size_t task : tasks) {
      const Options& options = plan.methods()[plan.task(task).method];
      if (!ridge_ && RidgeFolds::serves(training, options))
        ridge_.emplace(training, held_out, options, workers);
    }
  }

  [[nodiscard]] TaskResult run(std::size_t number, Workers& workers) const {
    const EvaluationTask task = plan_.task(number);
    const Options& options = plan_.methods()[task.method];
    const auto [training, held_out] = parts_of(task);
    TaskResult result{number, {}, {}, {}, {}};
    Vector eta;
    if (!RidgeFolds::serves(training, options)) {
      const Fit fit = fit_part(training, options, workers);
      result.fit = task_fit(fit);
      const Sample subjects = with_unseen_levels_averaged(held_out, training);
      // An empty model is the baseline. Rounding must not rank one above the other.
      eta = is_empty(fit.model) ? baseline_predictor(training, subjects, options)
                                : linear_predictor(fit.model, subjects, workers);
    } else if (ridge_ && ridge_->suits(training)) {
      eta = ridge_->predict(training, result.fit, workers);
    } else {
      eta = RidgeFolds(training, held_out, options, workers).predict(training, result.fit, workers);
    }
    result.values = to_std(eta);
    for (std::size_t first = 0; result.indices.size() < result.values.size();
         first += training.source->size()) {
      for (const Index row : held_out.rows) result.indices.push_back(first + row);
    }
    return result;
  }

 private:
  /// The training and the held-out subjects.
  [[nodiscard]] std::pair<Sample, Sample> parts_of(const EvaluationTask& task) const {
    Sample sample = plan_.sample(task.permutation);
    const Folds folds = plan_.outer_folds(sample, task.repeat);
    const auto fold = static_cast<int>(task.fold);
    const bool same = folds.held_out(fold) == rows_ && sample.weights == plan_.sample(0).weights;
    if (same) sample.cache = cache_;
    return {outer_training_set(sample, folds, fold), sample.subset(folds.held_out(fold))};
  }

  const EvaluationPlan& plan_;
  std::shared_ptr<StepCache> cache_;
  /// Those whom the data's fold holds out.
  std::vector<Index> rows_;
  std::optional<RidgeFolds> ridge_;
};

}  // namespace

std::size_t count_tasks(const Cohort& cohort, const EvaluationOptions& options) {
  const SerialBlas serial;
  return checked_plan(cohort, options).size();
}

TaskResult run_task(const Cohort& cohort, const EvaluationOptions& options, std::size_t task) {
  return run_single_task(cohort, options, task);
}

void run_tasks(const Cohort& cohort, const EvaluationOptions& options,
               std::span<const std::size_t> tasks, const TaskSink& sink) {
  const SerialBlas serial;
  const EvaluationPlan plan = checked_plan(cohort, options);
  const TaskList list{
      .size = plan.size(),
      .run = {},
      .name = [&](std::size_t task) { return plan.name(task); },
      .at_once = fits_at_once(cohort, plan.methods().front()),
      .team_of =
          [&](std::size_t number) {
            const EvaluationTask task = plan.task(number);
            return plan.number({0, task.repeat, task.fold});
          },
      .open = [&](std::span<const std::size_t> team, Workers& workers) -> TaskRunner {
        const auto fold = std::make_shared<const OuterFold>(plan, team, workers);
        return [fold](std::size_t task, Workers& own) { return fold->run(task, own); };
      }};
  run_listed(list, tasks, options.fit, sink);
}

Evaluation evaluate(const Cohort& cohort, const EvaluationOptions& options) {
  static_cast<void>(count_tasks(cohort, options));
  std::vector<TaskResult> results;
  for (std::size_t needed = 0;
       (needed = count_needed_tasks(cohort, options, results)) > results.size();) {
    std::vector<std::size_t> tasks(needed - results.size());
    std::iota(tasks.begin(), tasks.end(), results.size());
    run_tasks(cohort, options, tasks,
              [&](TaskResult result) { results.push_back(std::move(result)); });
  }
  return summarize(cohort, options, results);
}

}  // namespace spinnerfit
