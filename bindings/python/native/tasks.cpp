// Evaluation and stability, as lists of tasks whose results can be pickled.
#include <nanobind/stl/tuple.h>

#include <tuple>

#include "convert.hpp"
#include "spinnerfit/evaluate.hpp"
#include "spinnerfit/stability.hpp"

namespace spinnerfit::python {
namespace {

using Places = std::vector<std::size_t>;
using Values = std::vector<double>;
using ClusterState = std::tuple<int, Places, Values, double>;
using FitState = std::tuple<double, double, double, double, bool, double, std::size_t>;
using ResultState = std::tuple<std::size_t, FitState, Places, Values, std::vector<ClusterState>>;

ResultState state_of(const TaskResult& result) {
  const auto& [task, fit, indices, values, clusters] = result;
  const auto& [penalties, gap, status, tuning_gap, n_edges] = fit;
  std::vector<ClusterState> found;
  found.reserve(clusters.size());
  for (const auto& [sign, members, loadings, strength] : clusters) {
    found.emplace_back(sign, members, loadings, strength);
  }
  const FitState ended(penalties.nuclear, penalties.l1, penalties.ridge, gap,
                       status == Status::converged, tuning_gap, n_edges);
  return {task, ended, indices, values, found};
}

void restore(TaskResult& result, const ResultState& state) {
  const auto& [task, fit, indices, values, clusters] = state;
  const auto& [nuclear, l1, ridge, gap, converged, tuning_gap, n_edges] = fit;
  const Status status = converged ? Status::converged : Status::not_converged;
  new (&result) TaskResult{
      task, {{nuclear, l1, ridge}, gap, status, tuning_gap, n_edges}, indices, values, {}};
  for (const auto& [sign, members, loadings, strength] : clusters) {
    result.clusters.push_back({sign, members, loadings, strength});
  }
}

template <typename Result>
bool has_converged(const Result& result) {
  return result.status == Status::converged;
}

template <typename Plan>
std::vector<TaskResult> run_listed(const Cohort& cohort, Plan options, const Places& tasks,
                                   const Reporter& reporter) {
  return interruptibly(reporter, [&](const Progress& progress) {
    options.fit.progress = progress;
    std::vector<TaskResult> results;
    run_tasks(cohort, options, tasks,
              [&](TaskResult result) { results.push_back(std::move(result)); });
    return results;
  });
}

template <typename Plan>
void bind_plan(nb::module_& module) {
  using nb::arg;
  using Unlocked = nb::call_guard<nb::gil_scoped_release>;
  module.def("count_tasks", nb::overload_cast<const Cohort&, const Plan&>(&count_tasks),
             arg("cohort"), arg("options"), Unlocked());
  module.def("run_tasks", &run_listed<Plan>, arg("cohort"), arg("options"), arg("tasks"),
             arg("reporter").none());
  module.def(
      "summarize",
      [](const Cohort& cohort, const Plan& options, const std::vector<TaskResult>& results) {
        return summarize(cohort, options, results);
      },
      arg("cohort"), arg("options"), arg("results"), Unlocked());
}

void bind_evaluation(nb::module_& module) {
  nb::class_<EvaluationOptions>(module, "EvaluationOptions")
      .def(nb::init())
      .def_rw("fit", &EvaluationOptions::fit)
      .def_prop_rw(
          "methods",
          [](const EvaluationOptions& self) {
            std::vector<std::string> names;
            names.reserve(self.methods.size());
            for (const Method method : self.methods) names.emplace_back(name_of(method));
            return names;
          },
          [](EvaluationOptions& self, const std::vector<std::string>& names) {
            self.methods.clear();
            for (const std::string& name : names) self.methods.push_back(from_name<Method>(name));
          })
      .def_rw("outer_folds", &EvaluationOptions::outer_folds)
      .def_rw("repeats", &EvaluationOptions::repeats)
      .def_rw("permutations", &EvaluationOptions::permutations)
      .def_rw("tolerance", &EvaluationOptions::tolerance);
  nb::class_<Estimate>(module, "Estimate")
      .def_ro("value", &Estimate::value)
      .def_ro("standard_error", &Estimate::standard_error)
      .def_ro("lower", &Estimate::lower)
      .def_ro("upper", &Estimate::upper);
  nb::class_<MetricScore>(module, "MetricScore")
      .def_ro("metric", &MetricScore::metric)
      .def_ro("score", &MetricScore::score)
      .def_ro("differences", &MetricScore::differences)
      .def_ro("permuted", &MetricScore::permuted)
      .def_ro("p_value", &MetricScore::p_value);
  nb::class_<MethodEvaluation> method(module, "MethodEvaluation");
  method.def_ro("method", &MethodEvaluation::method)
      .def_ro("scores", &MethodEvaluation::scores)
      .def_ro("fits", &MethodEvaluation::fits);
  matrix_field(method, "predictions", &MethodEvaluation::predictions);
  nb::class_<Evaluation>(module, "Evaluation")
      .def_ro("methods", &Evaluation::methods)
      .def_ro("folds", &Evaluation::folds)
      .def_prop_ro("converged", &has_converged<Evaluation>)
      .def_ro("warnings", &Evaluation::warnings);
  bind_plan<EvaluationOptions>(module);
}

void bind_stability(nb::module_& module) {
  nb::class_<StabilityOptions>(module, "StabilityOptions")
      .def(nb::init())
      .def_rw("fit", &StabilityOptions::fit)
      .def_rw("resamples", &StabilityOptions::resamples)
      .def_rw("bootstrap", &StabilityOptions::bootstrap)
      .def_rw("fraction", &StabilityOptions::fraction)
      .def_rw("threshold", &StabilityOptions::threshold)
      .def_rw("max_edges", &StabilityOptions::max_edges)
      .def_rw("tolerance", &StabilityOptions::tolerance);
  nb::class_<RegionStability>(module, "RegionStability")
      .def_ro("frequency", &RegionStability::frequency)
      .def_ro("cluster_frequency", &RegionStability::cluster_frequency)
      .def_ro("mean_degree", &RegionStability::mean_degree);
  nb::class_<ClusterStability>(module, "ClusterStability")
      .def_ro("cluster", &ClusterStability::cluster)
      .def_ro("frequency", &ClusterStability::frequency)
      .def_ro("mean_overlap", &ClusterStability::mean_overlap);
  nb::class_<Stability> result(module, "Stability");
  result.def_ro("regions", &Stability::regions)
      .def_ro("clusters", &Stability::clusters)
      .def_ro("fits", &Stability::fits)
      .def_ro("n_selected", &Stability::n_selected)
      .def_prop_ro("converged", &has_converged<Stability>)
      .def_ro("warnings", &Stability::warnings);
  matrix_field(result, "frequency", &Stability::frequency);
  matrix_field(result, "sign_agreement", &Stability::sign_agreement);
  matrix_field(result, "median", &Stability::median);
  matrix_field(result, "estimate", &Stability::estimate);
  bind_plan<StabilityOptions>(module);
}

}  // namespace

void bind_tasks(nb::module_& module) {
  nb::class_<TaskFit>(module, "TaskFit")
      .def_ro("penalties", &TaskFit::penalties)
      .def_ro("relative_gap", &TaskFit::relative_gap)
      .def_prop_ro("converged", &has_converged<TaskFit>)
      .def_ro("n_edges", &TaskFit::n_edges);
  nb::class_<TaskResult>(module, "TaskResult")
      .def("__getstate__", &state_of)
      .def("__setstate__", &restore);
  bind_evaluation(module);
  bind_stability(module);
}

}  // namespace spinnerfit::python
