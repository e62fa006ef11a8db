#include "store/summary.hpp"

#include "families/family.hpp"
#include "prepare/connectivity_form.hpp"
#include "store/record.hpp"

namespace spinnerfit::io {
namespace {

Record chosen_cell_record(const Tuning& tuning) {
  const Cell& cell = tuning.cells.at(tuning.chosen);
  return {{"row", tuning.chosen + 1},
          {"error", cell.error},
          {"standard_error", cell.standard_error},
          {"rounds", cell.rounds}};
}

Record gain_record(const Fit& fit) {
  if (!fit.gain) return {};
  Record gain = {{"value", fit.gain->value},
                 {"standard_error", fit.gain->standard_error},
                 {"baseline", fit.gain->baseline},
                 {"within_noise", fit.gain->within_noise}};
  if (fit.background.empty()) return gain;
  gain["structured"] = fit.gain->structured;
  gain["background"] = fit.gain->background;
  return gain;
}

Record covariates_record(const Cohort& cohort, const Model& model) {
  Record covariates = Record::object();
  for (std::size_t i = 0; i < cohort.covariate_names.size(); ++i)
    covariates[cohort.covariate_names[i]] = model.covariate_coefficients.at(i);
  return covariates;
}

/// What only some families and methods have. Each of several classes has its own intercept and
/// covariates.
void add_special_fields(Record& fields, const Dataset& dataset, const Fit& fit) {
  add_outcome_fields(fields, dataset);
  if (fit.cpm_threshold > 0.0) fields["cpm_threshold"] = fit.cpm_threshold;
  for (std::size_t which = 0; which < dataset.classes().size(); ++which) {
    const Fit part = class_part(fit, which);
    fields["intercept"] = fields["covariates"] = Record();
    fields["by_class"][dataset.classes()[which]] = {
        {"rank", part.rank},
        {"n_edges", part.n_edges},
        {"intercept", part.model.intercept},
        {"covariates", covariates_record(dataset.cohort, part.model)}};
  }
}

Record dropped_regions_record(const Recipe& recipe) {
  Record names = Record::array();
  for (const Axis* axis : {&recipe.rows, &recipe.columns}) {
    for (const std::size_t place : axis->dropped) names.push_back(axis->names[place]);
  }
  return names;
}

}  // namespace

std::string fit_summary(const Dataset& dataset, const Options& options, const Fit& fit,
                        std::size_t n_clusters, const std::vector<std::string>& arguments) {
  const Cohort& cohort = dataset.cohort;
  std::vector<std::string> warnings = dataset.warnings;
  warnings.insert(warnings.end(), fit.warnings.begin(), fit.warnings.end());
  const bool binomial = rules_of(options.family).outcome_kind() == OutcomeKind::classes;

  Record fields = {{"n_subjects", cohort.size()},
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
                   {"covariates", covariates_record(cohort, fit.model)},
                   {"cv", fit.tuning ? chosen_cell_record(*fit.tuning) : Record()},
                   {"gain", gain_record(fit)},
                   {"shrinkage", form_of(fit.model.steps).shrinkage},
                   {"warnings", warnings},
                   {"left_out", left_out_record(dataset)},
                   {"dropped_regions", dropped_regions_record(dataset.recipe)},
                   {"options", options_record(options)}};
  add_special_fields(fields, dataset, fit);
  return finish_record(fields, arguments);
}

std::string simulation_summary(int scenario, const SimulationOptions& options, std::size_t subjects,
                               std::size_t regions, const std::vector<std::string>& arguments) {
  const char* note = scenario == 3 ? "Standardised real matrices with a synthetic outcome."
                                   : "All is synthetic, also the regions' names and positions.";
  return finish_record({{"note", note},
                        {"scenario", scenario},
                        {"n_subjects", subjects},
                        {"n_regions", regions},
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
