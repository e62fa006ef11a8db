// Runs and their tasks' results as lines of JSON.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "store/runs/run.hpp"

namespace spinnerfit::io {

/// Checks the options against the cohort, and fills in what follows from them.
Run make_run(decltype(Run::options) options, Dataset dataset, Shard shard,
             std::vector<std::string> arguments);

/// False if every `draws_version` gives the run the same folds, resamples, permutations and search.
bool depends_on_draws_version(const Run& run);

std::string format_run(const Run& run);
/// Throws InputError.
Run parse_run(std::string_view text);

std::string format_task(const TaskResult& result);
/// Throws InputError.
TaskResult parse_task(std::string_view text);

/// How two runs' data or options differ, such as "different data (outcome)". Shards do not count.
std::optional<std::string> difference_between(const Run& first, const Run& second);

}  // namespace spinnerfit::io
