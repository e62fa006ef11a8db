#include "io/results/summary.hpp"

#include <nlohmann/json.hpp>

namespace spinnerfit::io {
namespace {

using Record = nlohmann::ordered_json;

Record number_or_null(const std::optional<double>& number) {
  return number ? Record(*number) : Record();
}

Record options_record(const Options& options) {
  return {{"solver", name_of(options.solver)},
          {"lambda_nuclear", number_or_null(options.lambda_nuclear)},
          {"lambda_l1", number_or_null(options.lambda_l1)},
          {"lambda_ridge", number_or_null(options.lambda_ridge)},
          {"weighted", !options.weights.empty()},
          {"standardize", options.standardize},
          {"intercept", options.intercept},
          {"grid_nuclear", options.grid_nuclear},
          {"grid_l1", options.grid_l1},
          {"grid_size", options.grid_size},
          {"grid_ratio", options.grid_ratio},
          {"folds", options.folds},
          {"rule", name_of(options.rule)},
          {"measure", name_of(options.measure)},
          {"tol", options.tolerance},
          {"cv_tol", options.cv_tolerance},
          {"max_iterations", options.max_iterations},
          {"seed", options.seed}};
}

Record chosen_cell_record(const Tuning& tuning) {
  const Cell& cell = tuning.cells.at(tuning.chosen);
  return {{"row", tuning.chosen + 1},
          {"error", cell.error},
          {"standard_error", cell.standard_error},
          {"rounds", cell.rounds}};
}

Record dropped_regions_record(const Recipe& recipe) {
  Record names = Record::array();
  for (const Axis* axis : {&recipe.rows, &recipe.columns}) {
    for (const std::size_t place : axis->dropped) names.push_back(axis->names[place]);
  }
  return names;
}

std::string finish_record(const Record& fields, const std::vector<std::string>& arguments) {
  Record record = {{"format_version", 1}, {"spinnerfit_version", SPINNERFIT_VERSION}};
  record.update(fields);
  record["command"] = arguments;
  return record.dump(2, ' ', false, Record::error_handler_t::replace) + '\n';
}

}  // namespace

std::string fit_summary(const Dataset& dataset, const Options& options, const Fit& fit,
                        std::size_t n_clusters, const std::vector<std::string>& arguments) {
  const Cohort& cohort = dataset.cohort;
  Record covariates = Record::object();
  for (std::size_t i = 0; i < cohort.covariate_names.size(); ++i) {
    covariates[cohort.covariate_names[i]] = fit.model.covariate_coefficients.at(i);
  }
  Record left_out = Record::array();
  for (const LeftOut& entry : dataset.left_out) {
    left_out.push_back({{"subject", entry.subject}, {"reason", entry.reason}});
  }
  std::vector<std::string> warnings = dataset.warnings;
  warnings.insert(warnings.end(), fit.warnings.begin(), fit.warnings.end());
  const bool binomial = options.family == Family::binomial;

  const Record fields = {{"n_subjects", cohort.size()},
                         {"n_regions", cohort.layout.rows()},
                         {"n_columns", cohort.layout.cols()},
                         {"shape", cohort.layout.is_symmetric() ? "symmetric" : "general"},
                         {"outcome", dataset.outcome_name},
                         {"positive_class", binomial ? Record(dataset.positive_class) : Record()},
                         {"method", name_of(options.method)},
                         {"family", name_of(options.family)},
                         {"lambda_nuclear", fit.penalties.nuclear},
                         {"lambda_l1", fit.penalties.l1},
                         {"lambda_ridge", fit.penalties.ridge},
                         {"objective", fit.objective},
                         {"lower_bound", fit.lower_bound},
                         {"relative_gap", fit.relative_gap},
                         {"status", name_of(fit.status)},
                         {"iterations", fit.iterations},
                         {"rank", fit.rank},
                         {"n_edges", fit.n_edges},
                         {"n_clusters", n_clusters},
                         {"intercept", fit.model.intercept},
                         {"covariates", covariates},
                         {"cv", fit.tuning ? chosen_cell_record(*fit.tuning) : Record()},
                         {"warnings", warnings},
                         {"left_out", left_out},
                         {"dropped_regions", dropped_regions_record(dataset.recipe)},
                         {"options", options_record(options)}};
  return finish_record(fields, arguments);
}

std::string simulation_summary(int scenario, const SimulationOptions& options,
                               const Simulation& simulation,
                               const std::vector<std::string>& arguments) {
  const char* note = scenario == 3 ? "Standardised real matrices with a synthetic outcome."
                                   : "All is synthetic, also the regions' names and positions.";
  return finish_record({{"note", note},
                        {"scenario", scenario},
                        {"n_subjects", simulation.cohort.size()},
                        {"n_regions", simulation.truth.rows()},
                        {"signal", options.signal},
                        {"noise", options.noise},
                        {"shuffle_regions", options.shuffle_regions},
                        {"seed", options.seed}},
                       arguments);
}

std::string study_summary(const Options& options, const std::vector<std::string>& arguments) {
  Record fields;
  fields["options"] = options_record(options);
  return finish_record(fields, arguments);
}

}  // namespace spinnerfit::io
