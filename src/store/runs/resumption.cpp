#include "store/runs/resumption.hpp"

#include <algorithm>
#include <utility>

#include "analysis/task_options.hpp"
#include "store/runs/run_record.hpp"

namespace spinnerfit::io {
namespace {

void widen(EvaluationOptions& earlier, const EvaluationOptions& later) {
  earlier.permutations = std::max(earlier.permutations, later.permutations);
  earlier.stop_after = later.stop_after;
  const auto stays = [&](Method method) { return std::ranges::count(later.methods, method) > 0; };
  if (std::ranges::all_of(earlier.methods, stays)) earlier.methods = later.methods;
}

void widen(StabilityOptions& /*earlier*/, const StabilityOptions& /*later*/) {}

void widen(TestOptions& earlier, const TestOptions& later) {
  earlier.permutations = std::max(earlier.permutations, later.permutations);
  earlier.alpha = later.alpha;
}

/// The method is the last digit of a task's number, and the permutation the first.
void renumber(SavedTasks& earlier, const EvaluationOptions& before,
              const EvaluationOptions& after) {
  // Whether a permutation is drawn again can depend on whether any method has inner folds.
  const auto has_inner_folds = [](const EvaluationOptions& options) {
    return std::ranges::any_of(options_by_method(options), cross_validates);
  };
  if (has_inner_folds(before) != has_inner_folds(after)) {
    const std::size_t observed = earlier.run.n_tasks / (before.permutations + 1U);
    std::erase_if(earlier.results,
                  [&](const TaskResult& result) { return result.task >= observed; });
  }
  for (TaskResult& result : earlier.results) {
    const Method method = before.methods[result.task % before.methods.size()];
    result.task = result.task / before.methods.size() * after.methods.size() +
                  (std::ranges::find(after.methods, method) - after.methods.begin());
  }
}

}  // namespace

int draws_version_to_continue(const Run& earlier, const Run& run) {
  return (depends_on_draws_version(earlier) ? earlier : run).fit().draws_version;
}

std::optional<std::string> obstacle_to_resuming(Run earlier, Run run) {
  const int draws_version = draws_version_to_continue(earlier, run);
  earlier.fit().draws_version = draws_version;
  run.fit().draws_version = draws_version;
  std::visit(
      [&]<typename Kind>(Kind& options) {
        if (const Kind* later = std::get_if<Kind>(&run.options)) widen(options, *later);
      },
      earlier.options);
  return difference_between(earlier, run);
}

std::vector<TaskResult> results_to_keep(SavedTasks earlier, const Run& run) {
  if (const auto* before = std::get_if<EvaluationOptions>(&earlier.run.options)) {
    renumber(earlier, *before, std::get<EvaluationOptions>(run.options));
  }
  std::erase_if(earlier.results, [&](const TaskResult& result) {
    return result.task < run.shard.begin(run.n_tasks) || result.task >= run.shard.end(run.n_tasks);
  });
  std::ranges::sort(earlier.results, {}, &TaskResult::task);
  return std::move(earlier.results);
}

}  // namespace spinnerfit::io
