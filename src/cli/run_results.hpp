// The results of `evaluate`, `stability` and `test`, which `merge` writes too.
#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "store/output.hpp"
#include "store/runs/task_file.hpp"

namespace spinnerfit::cli {

/// The command's main files. The first is one that it always writes, and `fit` never does.
std::vector<std::string> result_names(const std::string& command);

io::OutputFolder run_folder(const std::string& path, const std::string& command, bool force);

/// Summarises every task of a run, writes the tables and the report, and prints the main figures.
Exit write_run_results(io::SavedTasks saved, const io::OutputFolder& folder,
                       const std::string& path, const CommonOptions& common, Console& console);

}  // namespace spinnerfit::cli
