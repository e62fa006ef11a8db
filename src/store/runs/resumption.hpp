// When a run may continue an earlier one, and which of that one's results it keeps.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "store/runs/task_file.hpp"

namespace spinnerfit::io {

// Each run is as `parse_run` returns it.

/// As `difference_between`, but `run` may have more permutations, more methods, another alpha or
/// another rule to stop.
/// Its `draws_version` is taken to be `draws_version_to_continue`.
std::optional<std::string> obstacle_to_resuming(Run earlier, Run run);

/// The earlier run's if its tasks depend on it, and else `run`'s own.
int draws_version_to_continue(const Run& earlier, const Run& run);

/// The earlier results that belong to `run`'s shard, in order, and numbered as its tasks are. There
/// must be no obstacle.
std::vector<TaskResult> results_to_keep(SavedTasks earlier, const Run& run);

}  // namespace spinnerfit::io
