#include "store/runs/run_record.hpp"
#include "cohort/label_sizes.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "analysis/task_options.hpp"
#include "cohort/refuse.hpp"
#include "families/family.hpp"
#include "store/runs/run_parts.hpp"

namespace spinnerfit::io {
namespace {

constexpr std::string_view run_format = "spinnerfit-tasks";
constexpr int newest_run_format = 2;

std::string on_one_line(const Record& record) {
  return record.dump(-1, ' ', false, Record::error_handler_t::replace);
}

/// Turns the JSON library's complaints into ours.
template <typename Read>
auto from_text(std::string_view text, Read read) {
  try {
    return read(Record::parse(text));
  } catch (const Record::exception& error) {
    refuse("it is not as spinnerfit wrote it ({})", error.what());
  }
}

/// Whether an option that the first release lacked differs from what it took for granted.
bool has_younger_option(const Options& options) {
  static const std::set<std::string> released{
      "solver",    "lambda_nuclear", "lambda_l1", "lambda_ridge", "weighted",       "standardize",
      "intercept", "grid_nuclear",   "grid_l1",   "grid_size",    "grid_ratio",     "folds",
      "rule",      "measure",        "tol",       "cv_tol",       "max_iterations", "seed"};
  const Record granted = options_record(options_from_record(Record::object()));
  const Record given = options_record(options);
  for (const auto& field : granted.items()) {
    if (!released.contains(field.key()) && given.at(field.key()) != field.value()) return true;
  }
  return false;
}

/// Subjects without weight may be left out of their groups.
bool has_unequal_groups(const Cohort& cohort) {
  std::map<int, std::size_t> sizes;
  for (const int group : cohort.groups) ++sizes[group];
  return std::ranges::any_of(sizes, [&](const auto& entry) {
    return entry.second != sizes.begin()->second || !cohort.case_weights.empty();
  });
}

/// The second and third versions changed folds, permutations and the search.
bool differs_in_first_versions(const Run& run) {
  const Cohort& cohort = run.dataset.cohort;
  const auto* evaluation = std::get_if<EvaluationOptions>(&run.options);
  const auto* stability = std::get_if<StabilityOptions>(&run.options);
  // Given folds are the groups of the inner folds, and a subject's bootstrap copies are a group.
  const bool uneven = has_unequal_groups(cohort) || !cohort.folds.empty() ||
                      (stability != nullptr && stability->bootstrap);
  const bool permutes =
      evaluation != nullptr && evaluation->permutations > 0 &&
      (cohort.covariates.cols() > 0 || !rules_of(run.fit().family).is_least_squares());
  const std::vector<Options> fits =
      evaluation != nullptr ? options_by_method(*evaluation) : std::vector{run.fit()};
  const bool searches = !std::holds_alternative<TestOptions>(run.options) && !run.fit().search &&
                        std::ranges::any_of(fits, [](const Options& fit) {
                          return leaves_tuning(fit) && !rules_of(fit.method).closed_form;
                        });
  return uneven || permutes || searches;
}

/// The fourth changed tests, and tuning across sites.
bool differs_in_fourth_version(const Run& run) {
  return std::holds_alternative<TestOptions>(run.options) ||
         site_labels(run.dataset.cohort) != nullptr;
}

/// The options of the run's fits, with the lowest version of the draws that gives the same run.
Options effective_options(const Run& run) {
  Options options = run.fit();
  if (!differs_in_fourth_version(run)) options.draws_version = std::min(options.draws_version, 3);
  if (options.draws_version <= 3 && !differs_in_first_versions(run)) options.draws_version = 1;
  return options;
}

/// The lowest whose readers do not misread the run. They refuse an unknown name by themselves.
int format_version_of(const Run& run) {
  const Cohort& cohort = run.dataset.cohort;
  const auto* evaluation = std::get_if<EvaluationOptions>(&run.options);
  const bool younger = (evaluation != nullptr && evaluation->stop_after > 0) ||
                       std::holds_alternative<TestOptions>(run.options) || !cohort.sites.empty() ||
                       !cohort.also.empty() || has_younger_option(effective_options(run));
  return younger ? 2 : 1;
}

/// Partial correlations and tangent matrices do, and a stack makes those.
bool uses_diagonals(const Run& run) {
  const auto* evaluation = std::get_if<EvaluationOptions>(&run.options);
  const std::vector<Method> methods = evaluation != nullptr && !evaluation->methods.empty()
                                          ? evaluation->methods
                                          : std::vector{run.fit().method};
  return run.fit().connectivity != Connectivity::given ||
         std::ranges::any_of(methods,
                             [](Method method) { return rules_of(method).members != nullptr; });
}

Run run_from_record(const Record& record) {
  if (record.at("format") != run_format) refuse("it does not hold spinnerfit's tasks");
  if (const Record& version = record.at("format_version");
      version < 1 || version > newest_run_format) {
    refuse("its format_version is {}, but this spinnerfit reads only 1 to {}", on_one_line(version),
           newest_run_format);
  }
  Run run;
  if (record.at("analysis") == "stability") run.options = StabilityOptions();
  if (record.at("analysis") == "test") run.options = TestOptions();
  if (record.at("analysis") != run.command()) {
    refuse("its analysis, {}, is unknown", on_one_line(record.at("analysis")));
  }
  record.at("spinnerfit_version").get_to(run.version);
  record.at("command").get_to(run.arguments);
  record.at("n_tasks").get_to(run.n_tasks);
  if (run.n_tasks > most_tasks) refuse("there can be no run of {} tasks", run.n_tasks);
  record.at("shard").get_to(run.shard.index);
  record.at("n_shards").get_to(run.shard.count);
  if (run.shard.index < 1 || run.shard.index > run.shard.count || run.shard.count > Shard::most) {
    refuse("there can be no shard {} of {}", run.shard.index, run.shard.count);
  }
  read_settings_record(record.at("options"), run);
  read_data_record(record.at("data"), run);
  record.at("warnings").get_to(run.dataset.warnings);
  for (const Record& entry : record.at("left_out")) {
    run.dataset.left_out.push_back(
        {entry.at("subject").get<std::string>(), entry.at("reason").get<std::string>()});
  }
  return run;
}

TaskResult task_from_record(const Record& record) {
  TaskResult result;
  record.at("task").get_to(result.task);
  record.at("lambda_nuclear").get_to(result.fit.penalties.nuclear);
  record.at("lambda_l1").get_to(result.fit.penalties.l1);
  record.at("lambda_ridge").get_to(result.fit.penalties.ridge);
  record.at("relative_gap").get_to(result.fit.relative_gap);
  const bool converged = record.at("status") == name_of(Status::converged);
  result.fit.status = converged ? Status::converged : Status::not_converged;
  record.at("tuning_gap").get_to(result.fit.tuning_gap);
  record.at("n_edges").get_to(result.fit.n_edges);
  record.at("indices").get_to(result.indices);
  record.at("values").get_to(result.values);
  result.clusters = cluster_list_from_record(record.at("clusters"));
  return result;
}

std::optional<std::string> first_difference(const Record& first, const Record& second) {
  for (const auto& field : first.items()) {
    const std::string one = on_one_line(field.value());
    const std::string other = on_one_line(second.at(field.key()));
    if (one == other) continue;
    if (field.value().is_object() || one.size() + other.size() > 80) return field.key();
    return fmt::format("{}, {} against {}", field.key(), one, other);
  }
  return std::nullopt;
}

}  // namespace

Run make_run(decltype(Run::options) options, Dataset dataset, Shard shard,
             std::vector<std::string> arguments) {
  const std::size_t n_tasks =
      std::visit([&](const auto& chosen) { return count_tasks(dataset.cohort, chosen); }, options);
  Fingerprint matrices = fingerprint_of(dataset.cohort);
  return {std::move(options), std::move(dataset),  std::move(matrices), n_tasks, shard,
          SPINNERFIT_VERSION, std::move(arguments)};
}

bool depends_on_draws_version(const Run& run) {
  return differs_in_first_versions(run) || differs_in_fourth_version(run);
}

std::string format_run(const Run& run) {
  return on_one_line({{"format", run_format},
                      {"format_version", format_version_of(run)},
                      {"spinnerfit_version", run.version},
                      {"analysis", run.command()},
                      {"shard", run.shard.index},
                      {"n_shards", run.shard.count},
                      {"n_tasks", run.n_tasks},
                      {"command", run.arguments},
                      {"options", settings_record(run)},
                      {"data", data_record(run)},
                      {"warnings", run.dataset.warnings},
                      {"left_out", left_out_record(run.dataset)}});
}

Run parse_run(std::string_view text) { return from_text(text, run_from_record); }

std::string format_task(const TaskResult& result) {
  return on_one_line({{"task", result.task},
                      {"lambda_nuclear", result.fit.penalties.nuclear},
                      {"lambda_l1", result.fit.penalties.l1},
                      {"lambda_ridge", result.fit.penalties.ridge},
                      {"relative_gap", result.fit.relative_gap},
                      {"status", name_of(result.fit.status)},
                      {"tuning_gap", result.fit.tuning_gap},
                      {"n_edges", result.fit.n_edges},
                      {"indices", result.indices},
                      {"values", result.values},
                      {"clusters", cluster_list_record(result.clusters)}});
}

TaskResult parse_task(std::string_view text) { return from_text(text, task_from_record); }

std::optional<std::string> difference_between(const Run& first, const Run& second) {
  if (first.command() != second.command()) {
    return fmt::format("a different command ({} against {})", first.command(), second.command());
  }
  const auto data_of = [](const Run& run) {
    Record record = data_record(run);
    record.erase("matrices");
    return record;
  };
  if (const auto field = first_difference(data_of(first), data_of(second))) {
    return fmt::format("different data ({})", *field);
  }
  const auto settings_of = [](const Run& run) {
    Record record = settings_record(run);
    record["draws_version"] = effective_options(run).draws_version;
    return record;
  };
  if (const auto field = first_difference(settings_of(first), settings_of(second))) {
    return fmt::format("different options ({})", *field);
  }
  if (!same_matrices(first.matrices, second.matrices, uses_diagonals(first)))
    return "different data (matrices)";
  return std::nullopt;
}

}  // namespace spinnerfit::io
