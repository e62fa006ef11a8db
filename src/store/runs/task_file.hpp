// The file in which a run saves each task as it ends. Its first line is the run, and each further
// line a result. Lines carry checksums, so that one cut short or damaged is simply run again.
#pragma once

#include <cstddef>
#include <filesystem>
#include <istream>
#include <string>
#include <string_view>
#include <vector>

#include "store/runs/run.hpp"

namespace spinnerfit::io {

struct SavedTasks {
  Run run;
  /// In task order, each once.
  std::vector<TaskResult> results;
  /// Lines that cannot be used, other than an unfinished last one.
  std::size_t damaged = 0;

  /// Those of the shard's tasks that have no result.
  [[nodiscard]] std::vector<std::size_t> unfinished() const;
};

/// tasks.jsonl, or tasks-2-of-8.jsonl, so that shards may share a folder.
std::string task_file_name(const Shard& shard);

/// A record with its checksum, as one line of the file without its end.
std::string checked_line(std::string_view record);

/// Both throw InputError.
SavedTasks parse_tasks(std::istream& stream);
SavedTasks read_tasks(const std::filesystem::path& file);

/// Appends to a task file, which it keeps locked. Nothing changes on the disk before the first task
/// ends, so a run that fails at once costs no earlier run its work.
class TaskWriter {
 public:
  /// Throws InputError if another run is writing to the file.
  explicit TaskWriter(std::filesystem::path file);
  ~TaskWriter();
  TaskWriter(const TaskWriter&) = delete;
  TaskWriter& operator=(const TaskWriter&) = delete;

  /// Whether there was a file.
  [[nodiscard]] bool found() const { return found_; }
  /// Makes the file this run's, in place of adding to what it holds.
  void start_anew(const Run& run);
  /// The same, keeping these results. The file is replaced at once and in one step.
  void replace(const Run& run, const std::vector<TaskResult>& results);
  void append(const TaskResult& result);
  /// Returns once all is on the disk.
  void finish();

 private:
  void lock();
  void prepare();
  void write_text(std::string_view text);
  [[noreturn]] void fail() const;

  std::filesystem::path file_;
  int descriptor_;
  /// That of a replaced file, whose lock still turns away a run that had just opened it.
  int replaced_ = -1;
  bool found_;
  std::string first_line_;
  bool prepared_ = false;
};

}  // namespace spinnerfit::io
