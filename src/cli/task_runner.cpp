#include "cli/task_runner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "cli/run_results.hpp"
#include "cohort/names.hpp"
#include "cohort/refuse.hpp"
#include "read/bytes/mapped_file.hpp"
#include "store/runs/resumption.hpp"
#include "store/runs/run_record.hpp"
#include "store/runs/shards.hpp"

namespace spinnerfit::cli {
namespace {

io::Shard parse_shard(const std::string& text) {
  const std::size_t slash = text.find('/');
  if (slash != std::string::npos) {
    const io::Shard shard{parse_count("the I of --shard", text.substr(0, slash), io::Shard::most),
                          parse_count("the N of --shard", text.substr(slash + 1), io::Shard::most)};
    if (shard.index >= 1 && shard.index <= shard.count) return shard;
  }
  io::refuse("--shard is '{}', but it must be I/N, with I from 1 to N", text);
}

}  // namespace

void TaskRunner::declare(CLI::App& app) {
  add_output_options(app, out_, "DIR");
  Flags(app, "Results").toggle("--resume", resume_, "Continue from the tasks saved in --out");
  const auto store = [this](const std::string& text) { shard_ = parse_shard(text); };
  app.add_option_function<std::string>("--shard", store, "Run part I of N; `merge` joins them")
      ->type_name("I/N")
      ->group("Results");
}

std::filesystem::path TaskRunner::task_file() const {
  return std::filesystem::path(out_.path) / io::task_file_name(shard_);
}

void TaskRunner::open(const std::string& command, Console& console) {
  writer_ = std::make_unique<io::TaskWriter>(task_file());
  if (writer_->found() && resume_) {
    earlier_ = io::read_tasks(task_file());
    if (earlier_->damaged > 0) {
      console.warn(fmt::format("'{}' has {}; any task that is lost will be run again.",
                               task_file().string(),
                               io::counted(earlier_->damaged, "damaged line")));
    }
  } else if (writer_->found() && !out_.force) {
    io::refuse(
        "'{}' already holds {}; use --resume to continue that run, --force to start again, "
        "or another --out",
        out_.path, io::task_file_name(shard_));
  }
  // Resuming may replace the results of such a run, but not those of `fit`. A shard writes none,
  // but learns here whether it can write at all.
  const bool has_results = earlier_ && std::filesystem::exists(task_file().parent_path() /
                                                               result_names(command).front());
  const bool may_replace = out_.force || has_results || shard_.count > 1;
  folder_ = std::make_unique<io::OutputFolder>(run_folder(out_.path, command, may_replace));
}

Exit TaskRunner::run(decltype(io::Run::options) options, io::Dataset dataset,
                     const CommonOptions& common, Console& console) {
  io::Run run = io::make_run(std::move(options), std::move(dataset), shard_, common.arguments);
  io::require_unchanged_files();
  io::SavedTasks saved = take_up(run, console);
  const std::vector<std::size_t> tasks = saved.unfinished();
  if (earlier_ && !common.quiet) {
    console.print(fmt::format("Resuming: {} done, {} left",
                              io::counted(saved.results.size(), run.task_noun()), tasks.size()));
  }
  run.fit().progress = console.progress();
  const auto* evaluation = std::get_if<EvaluationOptions>(&run.options);
  // A shard cannot know where the permutations stop, so it runs all of its own.
  const bool in_rounds = evaluation != nullptr && evaluation->stop_after > 0 && shard_.count == 1;
  for (auto next = tasks.begin(); next != tasks.end();) {
    const std::size_t needed =
        in_rounds ? count_needed_tasks(run.dataset.cohort, *evaluation, saved.results)
                  : run.n_tasks;
    const std::span round(next, std::lower_bound(next, tasks.end(), needed));
    if (round.empty()) break;
    next += std::ssize(round);
    const auto keep = [&](TaskResult result) {
      io::require_unchanged_files();
      writer_->append(result);
      saved.results.push_back(std::move(result));
    };
    std::visit([&](const auto& chosen) { run_tasks(run.dataset.cohort, chosen, round, keep); },
               run.options);
  }
  writer_->finish();
  if (shard_.count > 1) return finish_shard(saved, console);
  return write_run_results(std::move(saved), *folder_, out_.path, common, console);
}

io::SavedTasks TaskRunner::take_up(io::Run& run, Console& console) {
  // The results come from the run as it is stored, just as those of `merge` do.
  io::SavedTasks saved{io::parse_run(io::format_run(run)), {}, 0};
  const auto draw_as = [&](const io::Run& other) {
    run.fit().draws_version = io::draws_version_to_continue(other, run);
    saved.run.fit().draws_version = run.fit().draws_version;
  };
  if (!earlier_) {
    if (!out_.force && io::depends_on_draws_version(run)) {
      visit_siblings(saved.run, [&](const io::SavedTasks& sibling) {
        draw_as(sibling.run);
        return false;
      });
    }
    writer_->start_anew(run);
    return saved;
  }
  check_resumable(earlier_->run, saved.run, console);
  draw_as(earlier_->run);
  const bool has_grown = io::difference_between(earlier_->run, saved.run).has_value();
  saved.results = io::results_to_keep(std::move(*earlier_), saved.run);
  if (!has_grown) return saved;

  // With more tasks the shards' bounds move, so that some of this one's are in others' files.
  visit_siblings(saved.run, [&](io::SavedTasks sibling) {
    if (io::draws_version_to_continue(sibling.run, run) == run.fit().draws_version) {
      std::ranges::move(io::results_to_keep(std::move(sibling), saved.run),
                        std::back_inserter(saved.results));
    }
    return true;
  });
  std::ranges::sort(saved.results, {}, &TaskResult::task);
  const auto same_task = [](const TaskResult& a, const TaskResult& b) { return a.task == b.task; };
  saved.results.erase(std::unique(saved.results.begin(), saved.results.end(), same_task),
                      saved.results.end());
  writer_->replace(run, saved.results);
  return saved;
}

void TaskRunner::visit_siblings(const io::Run& run,
                                const std::function<bool(io::SavedTasks)>& use) const {
  for (const std::filesystem::path& file : io::sibling_files(out_.path, shard_)) {
    std::optional<io::SavedTasks> sibling;
    try {
      sibling = io::read_tasks(file);
    } catch (const InputError&) {
      continue;  // Its job may only just have begun. If it stays unusable, `merge` says so.
    }
    if (!io::obstacle_to_resuming(sibling->run, run) && !use(std::move(*sibling))) return;
  }
}

void TaskRunner::check_resumable(const io::Run& earlier, const io::Run& run,
                                 Console& console) const {
  std::optional<std::string> difference = io::obstacle_to_resuming(earlier, run);
  if (earlier.shard != run.shard) difference = "a different shard";
  if (difference) {
    io::refuse(
        "cannot resume: the run in '{}' had {}; give --force in place of --resume to start "
        "again, or another --out",
        task_file().string(), *difference);
  }
  if (earlier.version != run.version) {
    console.warn(fmt::format("The saved tasks were run by spinnerfit {}.", earlier.version));
  }
}

Exit TaskRunner::finish_shard(const io::SavedTasks& saved, Console& console) const {
  console.print(fmt::format("Shard {} of {} is done: {} of the {} {}s are in {}", shard_.index,
                            shard_.count, saved.results.size(), saved.run.n_tasks,
                            saved.run.task_noun(), task_file().string()));
  const auto unconverged = std::count_if(
      saved.results.begin(), saved.results.end(),
      [](const TaskResult& result) { return result.fit.status != Status::converged; });
  if (unconverged == 0) return Exit::done;
  console.warn(fmt::format("{} of them did not converge.", unconverged));
  return Exit::not_converged;
}

}  // namespace spinnerfit::cli
