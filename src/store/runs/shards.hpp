#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "store/runs/task_file.hpp"

namespace spinnerfit::io {

/// The task files in the folder that are named as other shards of the same count.
std::vector<std::filesystem::path> sibling_files(const std::filesystem::path& folder,
                                                 const Shard& shard);

/// The whole run, from folders that hold its shards' task files or from the files themselves.
/// Throws InputError unless they are of one run, and each is there once and has finished.
SavedTasks join_shards(const std::vector<std::string>& paths);

}  // namespace spinnerfit::io
