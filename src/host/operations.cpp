#include "host/operations.hpp"

#include <map>
#include <utility>

#include "host/cluster_origin.hpp"
#include "host/cohorts.hpp"
#include "host/options.hpp"
#include "host/outcomes.hpp"
#include "host/results.hpp"
#include "host/run.hpp"
#include "host/steps.hpp"
#include "host/stored.hpp"
#include "store/model_file.hpp"

namespace spinnerfit::host {
namespace {

io::SavedModel saved_from(const Value& request) {
  io::SavedModel saved{decoded<Model>(request["model"]), decoded<io::Recipe>(request["recipe"])};
  io::validate(saved.recipe);
  saved.model.layout = io::layout_of(saved.recipe);
  return saved;
}

Record describe_saved(const Model& model, const io::Recipe& recipe) {
  return {{"model", encode(model)},
          {"recipe", encode(recipe)},
          {"covariate_names", io::covariate_names(recipe)}};
}

Value fit_model(const Value& request, const Session& session) {
  const Options options = options_from(request["options"], session);
  const Training training = read_training(request["data"], options, session);
  const Fit found = fit(training.cohort, options);
  Record record = describe_saved(found.model, training.recipe);
  extend(record, describe(found));
  record.push_back({"origin", origin_of(found.model, options, training.cohort)});
  record.push_back({"warnings", session.translate(found.warnings)});
  if (decoded<bool>(request["for_report"]))
    record.push_back({"cohort", encode(without_measurements(training.cohort))});
  return record;
}

Value predict_subjects(const Value& request, const Session& session) {
  io::SavedModel saved = saved_from(request);
  const Cohort cohort = read_subjects(request["data"], saved.recipe, session);
  for (const std::string& warning : prediction_warnings(saved.model, cohort)) {
    session.warn(session.translate(warning));
  }
  if (!request["times"].is_null()) {
    if (cohort.strata.empty() && !saved.recipe.strata_column.empty())
      throw InputError(message("the model needs ", session.say("new_argument", "{0}", "strata"),
                               "=, since each stratum has its own baseline hazard"));
    return array_from(
        predict_survival(saved.model, cohort, numbers_from(request["times"], "times")));
  }
  // The Gaussian family's mean is the linear predictor.
  if (decoded<bool>(request["linear"])) saved.model.family = Family::gaussian;
  return encode(predict(saved.model, cohort));
}

Value read_cohort(const Value& request, const Session& session) {
  return encode(training_for_run(request, options_for_run(request, session), session));
}

Value format_model_file(const Value& request, const Session& /*session*/) {
  io::SavedModel saved = saved_from(request);
  if (!request["region_names"].is_null()) {
    const auto names = decoded<Names>(request["region_names"], "region_names");
    Names& rows = saved.recipe.rows.names;
    Names& columns = saved.recipe.columns.names;
    if (names.size() != rows.size() + columns.size()) {
      throw InputError(message("there are ", names.size(), " region names, but ",
                               rows.size() + columns.size(), " are needed"));
    }
    const auto middle = names.begin() + static_cast<std::ptrdiff_t>(rows.size());
    rows.assign(names.begin(), middle);
    columns.assign(middle, names.end());
  }
  // Nothing is written that could not be read.
  return io::format_model(io::parse_model(io::format_model(saved)));
}

Value read_model_file(const Value& request, const Session& /*session*/) {
  const io::SavedModel saved = io::read_model(text_from(request["path"], "path"));
  return describe_saved(saved.model, saved.recipe);
}

Value clusters_in(const Value& request, const Session& /*session*/) {
  const bool symmetric = decoded<bool>(request["symmetric"], "symmetric");
  return describe(find_clusters(matrix_from(request["estimate"], "estimate"),
                                symmetric ? Shape::symmetric : Shape::general,
                                decoded<ClusterOptions>(request)));
}

Value simulate_cohort(const Value& request, const Session& /*session*/) {
  const Simulation made = simulate(decoded<SimulationOptions>(request));
  const Cohort& cohort = made.cohort;
  std::vector<double> matrices;
  for (std::size_t i = 0; i < cohort.size(); ++i) {
    const Matrix full = cohort.layout.unpack(cohort.edges.row(i));
    matrices.insert(matrices.end(), full.values().begin(), full.values().end());
  }
  const Extents shape{cohort.size(), cohort.layout.rows(), cohort.layout.cols()};
  return Record{{"matrices", array_of(std::move(matrices), shape)},
                {"outcome", encode(cohort.outcome)},
                {"coef", encode(made.truth)},
                {"blocks", Column{encode(made.blocks).items()}}};
}

Value run_whole(const Value& request, const Session& session) {
  return Run(request, session).whole(session);
}

Value list_defaults(const Value& /*request*/, const Session& /*session*/) {
  Record defaults = default_options().fields();
  defaults.push_back({"Model", encode(Model())});
  return defaults;
}

}  // namespace

Value call(std::string_view operation, const Value& request, const Session& session) {
  static const std::map<std::string_view, Value (*)(const Value&, const Session&)> operations{
      {"fit", fit_model},                   // data, options, for_report
      {"predict", predict_subjects},        // model, recipe, data, and linear or times
      {"concordance", concordance_of},      // risks, outcome, strata, case_weights
      {"read_cohort", read_cohort},         // data, options
      {"run", run_whole},                   // see Run
      {"learn_steps", learn_preparation},   // data, options
      {"apply_steps", apply_preparation},   // steps, recipe, data, options
      {"format_model", format_model_file},  // model, recipe, region_names
      {"read_model", read_model_file},      // path
      {"find_clusters", clusters_in},       // estimate, symmetric, count, threshold
      {"simulate", simulate_cohort},        // the fields of SimulationOptions
      {"defaults", list_defaults},
  };
  return session.translating([&] { return operations.at(operation)(request, session); });
}

}  // namespace spinnerfit::host
