#include "run/task_list.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>

#include "cohort/message.hpp"
#include "families/family.hpp"
#include "model/training/job.hpp"

namespace spinnerfit {
namespace {

/// A solver that found no bound has an infinite gap, which not every format can store.
double storable_gap(double gap) { return gap < 1e300 ? gap : 1e300; }

bool is_well_formed(const TaskResult& result, std::size_t index_limit) {
  const std::vector<std::size_t>& indices = result.indices;
  return result.values.size() == indices.size() && view(result.values).allFinite() &&
         std::adjacent_find(indices.begin(), indices.end(), std::greater_equal<>()) ==
             indices.end() &&
         (indices.empty() || indices.back() < index_limit);
}

}  // namespace

std::vector<std::vector<Index>> members_by_group(const std::vector<int>& labels) {
  std::map<int, std::vector<Index>> by_label;
  for (Index i = 0; i < std::ssize(labels); ++i) by_label[labels[i]].push_back(i);
  std::vector<std::vector<Index>> groups;
  groups.reserve(by_label.size());
  for (auto& entry : by_label) groups.push_back(std::move(entry.second));
  std::sort(groups.begin(), groups.end());
  return groups;
}

std::vector<std::vector<std::vector<Index>>> groups_by_kind(
    const Sample& sample, const std::vector<std::vector<Index>>& groups, Family family) {
  const FamilyRules& rules = rules_of(family);
  const Vector kinds = rules.has_times()
                           ? sample.events
                           : (rules.has_classes() ? sample.outcome : Vector::Zero(sample.size()));
  std::map<std::pair<double, double>, std::vector<std::vector<Index>>> by_range;
  for (const std::vector<Index>& group : groups) {
    const Vector own = kinds(group);
    by_range[{own.minCoeff(), own.maxCoeff()}].push_back(group);
  }
  std::vector<std::vector<std::vector<Index>>> all;
  for (auto& entry : by_range) all.push_back(std::move(entry.second));
  return all;
}

int folds_for(const Sample& part, const Options& options) {
  return std::clamp(static_cast<int>(members_by_group(part.groups).size()), 2, options.folds);
}

Fit fit_part(const Sample& part, Options options, Workers& workers) {
  options.folds = folds_for(part, options);
  return fit_sample(part, options, workers);
}

TaskFit task_fit(const Fit& fit) {
  TaskFit brief{fit.penalties, storable_gap(fit.relative_gap), fit.status, 0.0, fit.n_edges};
  if (!fit.tuning) return brief;
  for (const Cell& cell : fit.tuning->cells) {
    brief.tuning_gap = std::max(brief.tuning_gap, storable_gap(cell.relative_gap));
  }
  return brief;
}

void run_listed(const TaskList& list, std::span<const std::size_t> tasks, const Options& options,
                const TaskSink& sink) {
  for (const std::size_t task : tasks) {
    if (task < list.size) continue;
    throw InputError(message("there is no task ", task, "; they run from 0 to ", list.size - 1));
  }
  Workers workers(options.threads, options.progress);
  workers.begin_stage("fitting", 1.0, static_cast<double>(std::max<std::size_t>(tasks.size(), 1)));
  std::map<std::size_t, std::vector<std::size_t>> by_team;
  for (std::size_t place = 0; place < tasks.size(); ++place)
    by_team[list.team_of ? list.team_of(tasks[place]) : place].push_back(tasks[place]);
  std::vector<std::vector<std::size_t>> teams;
  for (auto& entry : by_team) teams.push_back(std::move(entry.second));

  const auto naming = [&](std::size_t task, auto work) {
    try {
      return work();
    } catch (const InputError& error) {
      throw InputError(message("in ", list.name(task), ": ", error.what()));
    }
  };
  std::mutex one_at_a_time;
  workers.for_each_few(teams.size(), list.at_once, [&](std::size_t place) {
    const std::vector<std::size_t>& team = teams[place];
    const TaskRunner run =
        list.open ? naming(team.front(), [&] { return list.open(team, workers); }) : list.run;
    workers.for_each_few(team.size(), list.at_once, [&](std::size_t member) {
      TaskResult result = naming(team[member], [&] { return run(team[member], workers); });
      const std::lock_guard lock(one_at_a_time);
      sink(std::move(result));
      workers.advance();
    });
  });
}

std::vector<const TaskResult*> in_task_order(std::span<const TaskResult> results, std::size_t count,
                                             std::size_t index_limit) {
  if (results.size() != count) {
    throw InputError(message("there are ", results.size(), " results for ", count, " tasks"));
  }
  std::vector<const TaskResult*> ordered(count);
  for (const TaskResult& result : results) {
    if (result.task >= count || !is_well_formed(result, index_limit)) {
      throw InputError(message("the result of task ", result.task, " is not one of this run"));
    }
    if (ordered[result.task] != nullptr) {
      throw InputError(message("task ", result.task, " has two results"));
    }
    ordered[result.task] = &result;
  }
  return ordered;
}

Status check_convergence(std::span<const TaskResult> results, double tolerance, double cv_tolerance,
                         std::vector<std::string>& warnings) {
  std::size_t fits = 0;
  std::size_t tunings = 0;
  double worst = 0.0;
  for (const TaskResult& result : results) {
    tunings += result.fit.tuning_gap > cv_tolerance ? 1 : 0;
    if (result.fit.status == Status::converged) continue;
    ++fits;
    worst = std::max(worst, result.fit.relative_gap);
  }
  if (fits > 0) {
    warnings.push_back(message(fits, " of ", results.size(),
                               " fits did not converge: the worst relative gap is ", worst,
                               ", where ", tolerance, " was asked for."));
  }
  if (tunings > 0) {
    warnings.push_back(message("In ", tunings, " of ", results.size(),
                               " fits, a cell of the tuning did not reach a gap of ", cv_tolerance,
                               ", so its error is less exact."));
  }
  return fits == 0 ? Status::converged : Status::not_converged;
}

}  // namespace spinnerfit
