// What the tasks of evaluation and of stability have in common.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "cohort/sample.hpp"
#include "linalg/lapack.hpp"
#include "linalg/parallel.hpp"
#include "linalg/random.hpp"
#include "spinnerfit/tasks.hpp"

namespace spinnerfit {

/// Stored runs rely on these numbers.
enum class Draw : std::uint64_t { outer_folds = 1, permutation = 2, interval = 3, resample = 4 };

/// The draws for one purpose and number, which depend on nothing else in the run.
inline Random random_for(std::uint64_t seed, Draw purpose, std::size_t number) {
  return Random(seed, static_cast<std::uint64_t>(purpose) << 32U | number);
}

/// The places of each group's members, with groups in the order of their first members.
std::vector<std::vector<Index>> members_by_group(const std::vector<int>& labels);

/// The groups of each class, or with and without events, and the mixed ones, to be drawn apart.
std::vector<std::vector<std::vector<Index>>> groups_by_kind(
    const Sample& sample, const std::vector<std::vector<Index>>& groups, Family family);

/// The options' number of folds, or fewer if the part has too few groups.
int folds_for(const Sample& part, const Options& options);

/// Fits a part of a cohort, with fewer folds than were asked for if it has too few groups.
Fit fit_part(const Sample& part, Options options, Workers& workers);

TaskFit task_fit(const Fit& fit);

using TaskRunner = std::function<TaskResult(std::size_t task, Workers& workers)>;

struct TaskList {
  std::size_t size = 0;
  TaskRunner run;
  /// Such as "resample 3", for messages.
  std::function<std::string(std::size_t task)> name;
  /// How many may be in memory together. Further threads help inside those.
  std::size_t at_once = std::numeric_limits<std::size_t>::max();
  /// Tasks of one team have work in common. `open` does that once, and its result stands in for
  /// `run`. A task's result must not depend on which others are there.
  std::function<std::size_t(std::size_t task)> team_of{};
  std::function<TaskRunner(std::span<const std::size_t> team, Workers& workers)> open{};
};

void run_listed(const TaskList& list, std::span<const std::size_t> tasks, const Options& options,
                const TaskSink& sink);

/// Throws InputError unless each of `count` tasks has one result, with finite values at rising
/// indices below `index_limit`.
std::vector<const TaskResult*> in_task_order(std::span<const TaskResult> results, std::size_t count,
                                             std::size_t index_limit);

/// Adds a warning for fits, and for tunings, that did not converge.
Status check_convergence(std::span<const TaskResult> results, double tolerance, double cv_tolerance,
                         std::vector<std::string>& warnings);

/// Every task's result, for the options of an evaluation or of a stability analysis.
template <typename Analysis>
std::vector<TaskResult> run_every_task(const Cohort& cohort, const Analysis& options) {
  std::vector<std::size_t> tasks(count_tasks(cohort, options));
  for (std::size_t task = 0; task < tasks.size(); ++task) tasks[task] = task;
  std::vector<TaskResult> results(tasks.size());
  run_tasks(cohort, options, tasks, [&](TaskResult result) {
    const std::size_t task = result.task;
    results[task] = std::move(result);
  });
  return results;
}

template <typename Analysis>
TaskResult run_single_task(const Cohort& cohort, const Analysis& options, std::size_t task) {
  TaskResult only;
  run_tasks(cohort, options, {&task, 1}, [&](TaskResult result) { only = std::move(result); });
  return only;
}

}  // namespace spinnerfit
