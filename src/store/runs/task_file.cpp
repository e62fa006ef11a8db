#include "store/runs/task_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <cstdio>
#include <fstream>
#include <map>
#include <optional>
#include <system_error>
#include <utility>

#include "cohort/refuse.hpp"
#include "store/runs/run_record.hpp"

namespace spinnerfit::io {
namespace {

constexpr int task_file_flags = O_RDWR | O_APPEND | O_CLOEXEC | O_NOFOLLOW;

/// Nothing unless the line is just what `checked_line` makes of it.
std::optional<std::string_view> checked_record(std::string_view line) {
  static const std::size_t frame = checked_line("").size();
  if (line.size() < frame) return std::nullopt;
  const std::string_view record = line.substr(frame - 1, line.size() - frame);
  return checked_line(record) == line ? std::optional(record) : std::nullopt;
}

}  // namespace

std::string checked_line(std::string_view record) {
  const auto checksum = crc32_z(0, reinterpret_cast<const Bytef*>(record.data()), record.size());
  return fmt::format(R"({{"crc32":"{:08x}","record":{}}})", checksum, record);
}

SavedTasks parse_tasks(std::istream& stream) {
  std::string line;
  std::getline(stream, line);
  const std::optional<std::string_view> first = checked_record(line);
  if (!first) refuse("its first line is damaged, or it is not a file of spinnerfit's tasks");
  SavedTasks saved{parse_run(*first), {}, 0};
  const Shard& shard = saved.run.shard;
  std::map<std::size_t, TaskResult> by_task;
  // A line without its end was being written when the run stopped.
  while (std::getline(stream, line) && !stream.eof()) {
    const std::optional<std::string_view> record = checked_record(line);
    if (!record) {
      ++saved.damaged;
      continue;
    }
    TaskResult result = parse_task(*record);
    const std::size_t task = result.task;
    if (task < shard.begin(saved.run.n_tasks) || task >= shard.end(saved.run.n_tasks)) {
      refuse("task {} is not one of shard {} of {}", task, shard.index, shard.count);
    }
    by_task.emplace(task, std::move(result));
  }
  if (stream.bad()) refuse("it cannot be read to its end");
  for (auto& entry : by_task) saved.results.push_back(std::move(entry.second));
  return saved;
}

std::vector<std::size_t> SavedTasks::unfinished() const {
  std::vector<std::size_t> tasks;
  auto done = results.begin();
  for (std::size_t task = run.shard.begin(run.n_tasks); task < run.shard.end(run.n_tasks); ++task) {
    if (done != results.end() && done->task == task) {
      ++done;
    } else {
      tasks.push_back(task);
    }
  }
  return tasks;
}

std::string task_file_name(const Shard& shard) {
  if (shard.count == 1) return "tasks.jsonl";
  return fmt::format("tasks-{}-of-{}.jsonl", shard.index, shard.count);
}

SavedTasks read_tasks(const std::filesystem::path& file) {
  return reading(fmt::format("cannot use '{}'", file.string()), [&] {
    std::error_code unreadable;
    if (!std::filesystem::is_regular_file(file, unreadable)) refuse("it is not an ordinary file");
    std::ifstream stream(file, std::ios::binary);
    if (!stream) refuse("it cannot be opened");
    return parse_tasks(stream);
  });
}

TaskWriter::TaskWriter(std::filesystem::path file)
    : file_(std::move(file)), descriptor_(open(file_.c_str(), task_file_flags)), found_(false) {
  if (descriptor_ < 0) {
    if (errno == ENOENT || errno == ENOTDIR) return;
    refuse("cannot write to '{}': {}", file_.string(), std::generic_category().message(errno));
  }
  lock();
  // A run that was killed within its first line has saved nothing.
  std::ifstream stream(file_, std::ios::binary);
  std::string line;
  std::getline(stream, line);
  constexpr std::string_view opening = R"({"crc32":")";
  found_ = !stream.eof() || !(line.starts_with(opening) || opening.starts_with(line));
}

TaskWriter::~TaskWriter() {
  if (descriptor_ >= 0) close(descriptor_);
  if (replaced_ >= 0) close(replaced_);
}

void TaskWriter::lock() {
  // Some network file systems have no locks, which is no reason to refuse them.
  if (flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return;
  close(std::exchange(descriptor_, -1));
  refuse("another run is writing to '{}'", file_.string());
}

void TaskWriter::start_anew(const Run& run) { first_line_ = checked_line(format_run(run)) + '\n'; }

void TaskWriter::replace(const Run& run, const std::vector<TaskResult>& results) {
  const std::filesystem::path partial =
      file_.parent_path() / ('.' + file_.filename().string() + ".partial");
  replaced_ =
      std::exchange(descriptor_, open(partial.c_str(), task_file_flags | O_CREAT | O_TRUNC, 0666));
  if (descriptor_ < 0) fail();
  // The file holds the subjects' data, so whoever restricted it meant that to last.
  std::error_code unsupported;
  std::filesystem::permissions(partial, std::filesystem::status(file_).permissions(), unsupported);
  lock();
  prepared_ = true;
  write_text(checked_line(format_run(run)) + '\n');
  for (const TaskResult& result : results) append(result);
  finish();
  if (std::rename(partial.c_str(), file_.c_str()) != 0) fail();
}

void TaskWriter::prepare() {
  if (prepared_) return;
  if (descriptor_ < 0) {
    std::error_code shows_below;
    std::filesystem::create_directories(file_.parent_path(), shows_below);
    descriptor_ = open(file_.c_str(), task_file_flags | O_CREAT | O_EXCL, 0666);
    if (descriptor_ < 0 && errno == EEXIST)
      refuse("another run is writing to '{}'", file_.string());
    if (descriptor_ < 0) fail();
    lock();
  }
  // What follows the last line end is cut off, or the next result would be joined to it.
  off_t kept = first_line_.empty() ? lseek(descriptor_, 0, SEEK_END) : 0;
  for (char last = 0; kept > 0; --kept) {
    if (pread(descriptor_, &last, 1, kept - 1) != 1) fail();
    if (last == '\n') break;
  }
  if (ftruncate(descriptor_, kept) != 0) fail();
  write_text(first_line_);
  prepared_ = true;
}

void TaskWriter::append(const TaskResult& result) {
  prepare();
  write_text(checked_line(format_task(result)) + '\n');
}

void TaskWriter::finish() {
  prepare();
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail();
}

void TaskWriter::write_text(std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(descriptor_, text.data(), text.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) text.remove_prefix(written);
  }
}

void TaskWriter::fail() const {
  throw std::runtime_error(
      fmt::format("cannot write to '{}': {}; --resume continues from the tasks that it holds",
                  file_.string(), std::generic_category().message(errno)));
}

}  // namespace spinnerfit::io
