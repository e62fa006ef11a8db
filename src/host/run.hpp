// A list of tasks, which a host may run whole or share among its processes.
#pragma once

#include <cstddef>
#include <functional>
#include <variant>

#include "host/cohorts.hpp"
#include "host/session.hpp"
#include "spinnerfit/evaluate.hpp"
#include "spinnerfit/stability.hpp"
#include "spinnerfit/subnetworks.hpp"

namespace spinnerfit::host {

using Plan = std::variant<EvaluationOptions, StabilityOptions, TestOptions>;
using Summary = std::variant<Evaluation, Stability, SubnetworkTest>;
/// Makes a summary's `report`, in a package that has the code for that.
using Reporting = std::function<Value(const Training&, const Plan&, const Summary&)>;

/// Several threads may use one at once.
class Run {
 public:
  /// The request has `kind`, which is "evaluate", "stability" or "test"; `plan`, that kind's own
  /// options; the `options` of a fit; and either `data` or the `training` that "read_cohort" made
  /// of it.
  Run(const Value& request, const Session& session, Reporting reporting = {});

  /// "count" gives the number of tasks, and "needed" how many of the first ones should have
  /// results, given the `results` so far. "perform" gives the results of `tasks`, on one thread if
  /// `alone`. "summarize" needs `results` to hold every task's once, in any order. "whole" does it
  /// all.
  [[nodiscard]] Value call(std::string_view operation, const Value& request,
                           const Session& session) const;
  /// The summary of every task.
  [[nodiscard]] Value whole(const Session& session) const;

 private:
  [[nodiscard]] std::size_t count() const;
  [[nodiscard]] std::size_t needed(const std::vector<TaskResult>& results) const;
  [[nodiscard]] std::vector<TaskResult> results_of(const Extents& tasks, bool alone,
                                                   const Session& session) const;
  [[nodiscard]] Value summary_of(const std::vector<TaskResult>& results,
                                 const Session& session) const;

  Training training_;
  Plan plan_;
  Reporting reporting_;
};

}  // namespace spinnerfit::host
