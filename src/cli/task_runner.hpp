// What `evaluate`, `stability` and `test` share: saving tasks, --resume and --shard.
#pragma once

#include <CLI/CLI.hpp>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "cli/command.hpp"
#include "cli/flags.hpp"
#include "store/output.hpp"
#include "store/runs/task_file.hpp"

namespace spinnerfit::cli {

class TaskRunner {
 public:
  /// Adds --out, --force, --resume and --shard.
  void declare(CLI::App& app);

  /// Checks --out before any work is done, and reads the tasks to resume from.
  void open(const std::string& command, Console& console);

  /// Runs the tasks that are left and, unless this is a shard, writes the results.
  Exit run(decltype(io::Run::options) options, io::Dataset dataset, const CommonOptions& common,
           Console& console);

 private:
  [[nodiscard]] std::filesystem::path task_file() const;
  /// The run's record, with the results that it can keep. It may lower `run`'s draws_version.
  io::SavedTasks take_up(io::Run& run, Console& console);
  void check_resumable(const io::Run& earlier, const io::Run& run, Console& console) const;
  /// Calls `use` with each shard in --out that `run` could continue, until it returns false.
  void visit_siblings(const io::Run& run, const std::function<bool(io::SavedTasks)>& use) const;
  Exit finish_shard(const io::SavedTasks& saved, Console& console) const;

  OutputOptions out_;
  bool resume_ = false;
  io::Shard shard_;
  std::unique_ptr<io::OutputFolder> folder_;
  std::unique_ptr<io::TaskWriter> writer_;
  std::optional<io::SavedTasks> earlier_;
};

}  // namespace spinnerfit::cli
