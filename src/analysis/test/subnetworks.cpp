// The tasks of a test: the analysis of the data, and the one loop over permutations.
#include "spinnerfit/subnetworks.hpp"

#include <deque>
#include <memory>
#include <numeric>

#include "analysis/test/batches.hpp"
#include "analysis/test/contrast_test.hpp"
#include "analysis/test/test_memory.hpp"
#include "analysis/test/test_options.hpp"
#include "cohort/message.hpp"
#include "model/predict/fit_parts.hpp"
#include "prepare/preparation.hpp"
#include "run/task_list.hpp"

namespace spinnerfit {
namespace {

/// Task 0's own fields: the fit of a split, and the clusters to test.
TaskResult clusters_to_test(const TestSamples& samples, const TestOptions& options,
                            Workers& workers) {
  TaskResult result;
  if (options.clusters) result.clusters = *options.clusters;
  if (!samples.fitted) return result;
  const Fit fit = fit_part(*samples.fitted, options.fit, workers);
  result.fit = task_fit(fit);
  result.clusters = find_clusters(fit, options.split_clusters);
  return result;
}

/// A permutation's score is its best over the contrasts, which corrects for their number.
class TestPlan {
 public:
  TestPlan(const TestSamples& samples, const TestOptions& options, Workers& workers)
      : first_(clusters_to_test(samples, options, workers)),
        prepared_(prepare(samples.tested, options.fit, workers).sample),
        dependence_(keeps_first_rules(options) ? bare_groups(samples.tested)
                                               : dependence_of(samples.tested)),
        data_(prepared_, samples.contrasts, dependence_.weights, options, workers),
        scheme_(data_, samples.tested, dependence_) {
    for (Index which = 0; which < samples.contrasts.cols(); ++which) {
      contrasts_.emplace_back(data_, scheme_, which, clusters_of_class(first_.clusters, which),
                              workers);
    }
  }

  [[nodiscard]] TaskResult run(std::size_t task, Workers& workers) const {
    TaskResult result = task == 0 ? first_ : TaskResult{};
    result.task = task;
    for (const ContrastTest& contrast : contrasts_) {
      const std::vector<double> own =
          task == 0 ? to_numbers(contrast.observe(workers)) : contrast.best_scores(task, workers);
      if (task == 0 || result.values.empty()) {
        result.values.insert(result.values.end(), own.begin(), own.end());
      } else {
        result.values = to_std(view(result.values).cwiseMax(view(own)));
      }
    }
    result.indices.resize(result.values.size());
    std::iota(result.indices.begin(), result.indices.end(), 0);
    return result;
  }

 private:
  TaskResult first_;
  Sample prepared_;
  Dependence dependence_;
  TestData data_;
  Scheme scheme_;
  std::deque<ContrastTest> contrasts_;
};

}  // namespace

std::size_t count_tasks(const Cohort& cohort, const TestOptions& options) {
  static_cast<void>(test_samples(cohort, options));
  return tasks_of_test(options);
}

TaskResult run_task(const Cohort& cohort, const TestOptions& options, std::size_t task) {
  return run_single_task(cohort, options, task);
}

void run_tasks(const Cohort& cohort, const TestOptions& options, std::span<const std::size_t> tasks,
               const TaskSink& sink) {
  const TestSamples samples = test_samples(cohort, options);
  if (tasks.empty()) return;
  check_test_memory(samples, options);
  std::unique_ptr<TestPlan> plan;
  {
    Workers workers(options.fit.threads, options.fit.progress);
    workers.begin_stage("preparing", 0.0, 1.0);
    // Inside a task, the fit of a split leaves the progress alone.
    workers.for_each(
        1, [&](std::size_t) { plan = std::make_unique<TestPlan>(samples, options, workers); });
  }
  const TaskList list{tasks_of_test(options),
                      [&](std::size_t task, Workers& workers) { return plan->run(task, workers); },
                      [](std::size_t task) {
                        return task == 0 ? "the analysis of the data"
                                         : message("batch ", task, " of permutations");
                      }};
  run_listed(list, tasks, options.fit, sink);
}

SubnetworkTest test_subnetworks(const Cohort& cohort, const TestOptions& options) {
  return summarize(cohort, options, run_every_task(cohort, options));
}

}  // namespace spinnerfit
