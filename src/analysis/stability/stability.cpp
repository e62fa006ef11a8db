#include "spinnerfit/stability.hpp"

#include "analysis/stability/resampling.hpp"
#include "analysis/stability/selection.hpp"
#include "analysis/task_options.hpp"
#include "cohort/message.hpp"
#include "model/options/checks.hpp"
#include "model/predict/fit_parts.hpp"
#include "model/training/memory.hpp"
#include "run/task_list.hpp"

namespace spinnerfit {
namespace {

/// The loss is a sum over subjects, so a penalty keeps its balance with it by shrinking likewise.
void scale_penalties(Options& options, double share) {
  for (auto* penalty : {&options.lambda_nuclear, &options.lambda_l1, &options.lambda_ridge}) {
    if (penalty->has_value()) **penalty *= share;
  }
  for (auto* grid : {&options.grid_nuclear, &options.grid_l1}) {
    for (double& value : *grid) value *= share;
  }
}

Sample checked_sample(const Cohort& cohort, const Options& options) {
  check_for_fit(cohort, options);
  check_memory(cohort, options);
  return Sample(cohort);
}

class StabilityPlan {
 public:
  StabilityPlan(const Cohort& cohort, const StabilityOptions& options)
      : options_(options),
        fit_(whole_cohort_options(options)),
        whole_(checked_sample(cohort, fit_)),
        resampling_(whole_, options) {}

  [[nodiscard]] std::size_t size() const {
    return static_cast<std::size_t>(options_.resamples) + 1;
  }

  [[nodiscard]] TaskResult run(std::size_t task, Workers& workers) const {
    const Fit fit = task == 0 ? fit_part(whole_, fit_, workers) : fit_resample(task, workers);
    const Layout& layout = whole_.layout();
    TaskResult result{task, task_fit(fit), {}, {}, find_clusters(fit, options_.clusters)};
    for (std::size_t which = 0; which < fit.model.n_predictors(); ++which) {
      const std::vector<double> edges =
          layout.pack(matrix_of_class(fit.standardized, layout, which));
      for (const std::size_t index :
           select_edges(edges, options_.threshold, selection_limit(layout, options_))) {
        result.indices.push_back(which * layout.edges() + index);
        result.values.push_back(edges[index]);
      }
    }
    return result;
  }

 private:
  [[nodiscard]] Fit fit_resample(std::size_t task, Workers& workers) const {
    Random random = random_for(fit_.seed, Draw::resample, task);
    const Sample resample = resampling_.draw(random);
    Options options = fit_;
    options.seed = random.bits();
    scale_penalties(options, resample.weights.sum() / whole_.weights.sum());
    return fit_part(resample, options, workers);
  }

  const StabilityOptions& options_;
  Options fit_;
  Sample whole_;
  Resampling resampling_;
};

}  // namespace

std::size_t count_tasks(const Cohort& cohort, const StabilityOptions& options) {
  return StabilityPlan(cohort, options).size();
}

TaskResult run_task(const Cohort& cohort, const StabilityOptions& options, std::size_t task) {
  return run_single_task(cohort, options, task);
}

void run_tasks(const Cohort& cohort, const StabilityOptions& options,
               std::span<const std::size_t> tasks, const TaskSink& sink) {
  const StabilityPlan plan(cohort, options);
  const TaskList list{
      plan.size(), [&](std::size_t task, Workers& workers) { return plan.run(task, workers); },
      [](std::size_t task) {
        return task == 0 ? "the fit to the whole cohort" : message("resample ", task);
      },
      fits_at_once(cohort, options.fit)};
  run_listed(list, tasks, options.fit, sink);
}

Stability stability(const Cohort& cohort, const StabilityOptions& options) {
  return summarize(cohort, options, run_every_task(cohort, options));
}

}  // namespace spinnerfit
