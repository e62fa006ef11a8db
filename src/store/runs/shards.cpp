#include "store/runs/shards.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <optional>

#include "cohort/names.hpp"
#include "cohort/refuse.hpp"
#include "store/runs/run_record.hpp"

namespace spinnerfit::io {
namespace {

/// A folder with none is noted: its job may have failed, in which case its shard is missing.
Names find_task_files(const Names& paths, Names& without) {
  namespace fs = std::filesystem;
  Names files;
  for (const std::string& path : paths) {
    std::error_code error;
    if (fs::is_regular_file(path, error)) {
      files.push_back(path);
      continue;
    }
    Names inside;
    for (const fs::path& entry : fs::directory_iterator(path, error)) {
      const std::string name = entry.filename().string();
      if (name == task_file_name({}) || (name.starts_with("tasks-") && name.ends_with(".jsonl"))) {
        inside.push_back(entry.string());
      }
    }
    if (inside.empty()) {
      without.push_back(fmt::format("'{}'{}", path, error ? " (" + error.message() + ")" : ""));
    }
    std::sort(inside.begin(), inside.end(), natural_less);
    files.insert(files.end(), inside.begin(), inside.end());
  }
  return files;
}

/// Such as "2,5-7", which is how `sbatch --array` takes them.
std::string number_ranges(const std::vector<std::size_t>& rising) {
  std::string text;
  for (std::size_t first = 0, last = 0; first < rising.size(); first = ++last) {
    while (last + 1 < rising.size() && rising[last + 1] == rising[last] + 1) ++last;
    text += fmt::format("{}{}", first == 0 ? "" : ",", rising[first]);
    if (last > first) text += fmt::format("-{}", rising[last]);
  }
  return text;
}

void check_same_run(const Run& run, const std::string& file, const Run& first,
                    const std::string& first_file) {
  if (const std::optional<std::string> difference = difference_between(first, run)) {
    refuse("'{}' and '{}' are not shards of one run: they have {}{}", first_file, file, *difference,
           difference->find("draws_version") == std::string::npos
               ? ""
               : "; run the newer shard again in the older one's folder, where it will draw as "
                 "that did");
  }
  if (run.shard.count != first.shard.count) {
    refuse("'{}' is one of {} shards, but '{}' is one of {}", first_file, first.shard.count, file,
           run.shard.count);
  }
}

void check_complete(std::size_t count, const std::map<std::size_t, std::string>& found,
                    std::vector<std::size_t> unfinished, const Names& without) {
  std::vector<std::size_t> missing;
  for (std::size_t index = 1; index <= count; ++index) {
    if (!found.contains(index)) missing.push_back(index);
  }
  std::sort(unfinished.begin(), unfinished.end());
  std::string faults;
  const auto add = [&](const std::vector<std::size_t>& shards, std::string_view state) {
    if (shards.empty()) return;
    const bool one = shards.size() == 1;
    faults += fmt::format("{} {} of {} {} {}; ", one ? "shard" : "shards", number_ranges(shards),
                          count, one ? "is" : "are", state);
  };
  add(missing, "missing");
  add(unfinished, "unfinished");
  if (faults.empty()) return;
  if (!without.empty()) faults += fmt::format("there are no tasks in {}; ", listed(without));
  refuse("{}run {} with --resume, and merge again", faults,
         missing.size() + unfinished.size() == 1 ? "it" : "them");
}

}  // namespace

std::vector<std::filesystem::path> sibling_files(const std::filesystem::path& folder,
                                                 const Shard& shard) {
  Names without;
  std::vector<std::filesystem::path> siblings;
  for (const std::string& file : find_task_files({folder.string()}, without)) {
    const std::filesystem::path path = file;
    if (file.ends_with(fmt::format("-of-{}.jsonl", shard.count)) &&
        path.filename() != task_file_name(shard)) {
      siblings.push_back(path);
    }
  }
  return siblings;
}

SavedTasks join_shards(const std::vector<std::string>& paths) {
  Names without;
  const Names files = find_task_files(paths, without);
  if (files.empty())
    refuse("there are no tasks of evaluate, stability or test in {}", listed(without));

  SavedTasks whole;
  std::map<std::size_t, std::string> found;
  std::vector<std::size_t> unfinished;
  for (const std::string& file : files) {
    SavedTasks part = read_tasks(file);
    if (found.empty()) whole.run = part.run;
    check_same_run(part.run, file, whole.run, files.front());
    const std::size_t index = part.run.shard.index;
    if (!found.emplace(index, file).second) {
      refuse("shard {} is given twice: '{}' and '{}'", index, found[index], file);
    }
    if (part.run.version != whole.run.version) {
      whole.run.dataset.warnings.push_back(
          fmt::format("Shard {} was run by spinnerfit {}, and shard {} by {}.", index,
                      part.run.version, whole.run.shard.index, whole.run.version));
    }
    // Only its summary can tell if a whole run that may stop early has gone far enough.
    const auto* evaluation = std::get_if<EvaluationOptions>(&part.run.options);
    const bool may_stop =
        evaluation != nullptr && evaluation->stop_after > 0 && part.run.shard.count == 1;
    if (!may_stop && !part.unfinished().empty()) unfinished.push_back(index);
    std::move(part.results.begin(), part.results.end(), std::back_inserter(whole.results));
  }
  check_complete(whole.run.shard.count, found, unfinished, without);
  whole.run.shard = {};
  std::sort(whole.results.begin(), whole.results.end(),
            [](const TaskResult& a, const TaskResult& b) { return a.task < b.task; });
  return whole;
}

}  // namespace spinnerfit::io
