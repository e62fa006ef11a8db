#include "host/run.hpp"

#include <numeric>
#include <utility>

#include "cohort/label_order.hpp"
#include "host/cluster_origin.hpp"
#include "host/cohorts.hpp"
#include "host/options.hpp"
#include "host/results.hpp"
#include "host/stored.hpp"

namespace spinnerfit::host {

Run::Run(const Value& request, const Session& session, Reporting reporting)
    : reporting_(std::move(reporting)) {
  Options options = options_for_run(request, session);
  options.progress = {};
  training_ = request["training"].is_null() ? training_for_run(request, options, session)
                                            : decoded<Training>(request["training"]);
  const std::string kind = text_from(request["kind"], "kind");
  if (kind == "evaluate") {
    plan_ = decoded<EvaluationOptions>(request["plan"]);
  } else if (kind == "stability") {
    plan_ = decoded<StabilityOptions>(request["plan"]);
  } else if (kind == "test") {
    plan_ = decoded<TestOptions>(request["plan"]);
  } else {
    refuse_value("kind", request["kind"], "evaluate, stability or test");
  }
  std::visit([&](auto& plan) { plan.fit = options; }, plan_);
}

std::size_t Run::count() const {
  return std::visit([&](const auto& plan) { return count_tasks(training_.cohort, plan); }, plan_);
}

Value Run::call(std::string_view operation, const Value& request, const Session& session) const {
  return session.translating([&]() -> Value {
    if (operation == "whole") return whole(session);
    if (operation == "count") return count();
    if (operation == "needed") return needed(decoded<std::vector<TaskResult>>(request["results"]));
    if (operation == "summarize") {
      return summary_of(decoded<std::vector<TaskResult>>(request["results"]), session);
    }
    return encode(
        results_of(decoded<Extents>(request["tasks"]), decoded<bool>(request["alone"]), session));
  });
}

Value Run::whole(const Session& session) const {
  std::vector<TaskResult> results;
  for (std::size_t more = 0; (more = needed(results) - results.size()) > 0;) {
    Extents tasks(more);
    std::iota(tasks.begin(), tasks.end(), results.size());
    std::ranges::move(results_of(tasks, false, session), std::back_inserter(results));
  }
  return summary_of(results, session);
}

std::size_t Run::needed(const std::vector<TaskResult>& results) const {
  const auto* evaluation = std::get_if<EvaluationOptions>(&plan_);
  if (evaluation == nullptr || evaluation->stop_after == 0) return count();
  return std::max(count_needed_tasks(training_.cohort, *evaluation, results), results.size());
}

std::vector<TaskResult> Run::results_of(const Extents& tasks, bool alone,
                                        const Session& session) const {
  std::vector<TaskResult> results;
  const auto run = [&](auto plan) {
    plan.fit.progress = session.progress;
    if (alone) plan.fit.threads = 1;
    run_tasks(training_.cohort, plan, tasks,
              [&](TaskResult result) { results.push_back(std::move(result)); });
  };
  std::visit(run, plan_);
  return results;
}

Value Run::summary_of(const std::vector<TaskResult>& results, const Session& session) const {
  const auto summarize_plan = [&](const auto& plan) {
    auto summary = summarize(training_.cohort, plan, results);
    Record record = describe(summary, training_.cohort.layout);
    summary.warnings = session.translate(summary.warnings);
    record.push_back({"warnings", summary.warnings});
    if (reporting_) record.push_back({"report", reporting_(training_, plan_, std::move(summary))});
    return record;
  };
  return std::visit(summarize_plan, plan_);
}

}  // namespace spinnerfit::host
