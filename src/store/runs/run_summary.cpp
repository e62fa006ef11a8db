#include "store/runs/run_summary.hpp"

#include <algorithm>

#include "store/runs/run_parts.hpp"

namespace spinnerfit::io {
namespace {

/// `findings` stand between the cohort and how the run went.
std::string summary_around(const Run& run, const Record& findings, Status status,
                           const std::vector<std::string>& warnings) {
  const Dataset& dataset = run.dataset;
  const Layout& layout = dataset.cohort.layout;
  Record settings = settings_record(run);
  for (const char* bulky : {"weights", "networks", "model_clusters"}) settings.erase(bulky);
  const bool classes = !dataset.positive_class.empty();
  Record fields = {{"analysis", run.command()},
                   {"n_subjects", dataset.cohort.size()},
                   {"n_regions", layout.rows()},
                   {"n_columns", layout.cols()},
                   {"outcome", dataset.outcome_name},
                   {"positive_class", classes ? Record(dataset.positive_class) : Record()},
                   {"covariates", dataset.cohort.covariate_names}};
  add_outcome_fields(fields, dataset);
  fields.update(findings);
  fields.update({{"status", name_of(status)},
                 {"warnings", warnings},
                 {"left_out", left_out_record(dataset)},
                 {"options", settings}});
  return finish_record(fields, run.arguments);
}

}  // namespace

std::string run_summary(const Run& run, const Evaluation& evaluation) {
  Record scores = Record::array();
  Record comparisons = Record::array();
  for (const MethodEvaluation& method : evaluation.methods) {
    for (const MetricScore& entry : method.scores) {
      scores.push_back({{"method", method.method},
                        {"metric", entry.metric},
                        {"value", entry.score.value},
                        {"lower", entry.score.lower},
                        {"upper", entry.score.upper},
                        {"p_value", number_or_null(entry.p_value)}});
      for (std::size_t other = 0; other < entry.differences.size(); ++other) {
        comparisons.push_back({{"method", method.method},
                               {"reference", evaluation.methods[other].method},
                               {"metric", entry.metric},
                               {"difference", entry.differences[other].value},
                               {"lower", entry.differences[other].lower},
                               {"upper", entry.differences[other].upper}});
      }
    }
  }
  const std::size_t drawn = evaluation.methods.back().scores.front().permuted.size();
  const std::size_t each =
      run.n_tasks / (std::get<EvaluationOptions>(run.options).permutations + 1U);
  return summary_around(run,
                        {{"n_fits", each * (drawn + 1)},
                         {"n_permutations", drawn},
                         {"scores", scores},
                         {"comparisons", comparisons}},
                        evaluation.status, evaluation.warnings);
}

std::string run_summary(const Run& run, const Stability& stability) {
  return summary_around(run, {{"n_fits", run.n_tasks}}, stability.status, stability.warnings);
}

std::string run_summary(const Run& run, const SubnetworkTest& test) {
  const auto& options = std::get<TestOptions>(run.options);
  Record statistics = Record::object();
  for (std::size_t k = 0; k < test.statistics.size(); ++k) {
    const StatisticTest& entry = test.statistics[k];
    std::ptrdiff_t significant = 0;
    for (const SubnetworkTest& part : test.classes.empty() ? std::span(&test, 1) : test.classes) {
      significant += std::ranges::count_if(
          part.statistics[k].subnetworks,
          [&](const Subnetwork& found) { return found.p_value <= options.alpha; });
    }
    statistics[std::string(name_of(entry.statistic))] = {{"score", entry.score},
                                                         {"p_value", entry.p_value},
                                                         {"n_significant", significant},
                                                         {"factors", entry.factors}};
  }
  return summary_around(run,
                        {{"n_tested", test.subjects.size()},
                         {"global_p_value", number_or_null(test.global_p_value)},
                         {"factors", test.factors},
                         {"factor_share", test.factor_share},
                         {"variances", name_of(test.variances)},
                         {"degrees_of_freedom", test.degrees_of_freedom},
                         {"statistics", statistics},
                         {"scheme", test.scheme}},
                        test.status, test.warnings);
}

}  // namespace spinnerfit::io
