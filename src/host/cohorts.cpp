#include "host/cohorts.hpp"

#include <algorithm>
#include <utility>

#include "cohort/edge_rows.hpp"
#include "families/family.hpp"
#include "host/columns.hpp"
#include "host/labels.hpp"
#include "host/matrices.hpp"
#include "host/members.hpp"
#include "host/outcomes.hpp"

namespace spinnerfit::host {
namespace {

Cohort training_matrices(GivenMatrices matrices, const Options& options, io::Recipe& recipe,
                         const Session& session, io::Transform transform = io::Transform::none) {
  recipe = learn_form(matrices, session);
  recipe.transform = transform;
  if (options.connectivity != Connectivity::given) require_known_variances(matrices);
  Cohort set = pack_matrices(matrices, recipe, session);
  warn_of_other_triangle(matrices, set, session);
  return set;
}

Cohort new_matrices(const GivenMatrices& matrices, const io::Recipe& recipe,
                    const Session& session) {
  const auto labels =
      region_labels(matrices.record["labels"], recipe.shape, matrices.name, session);
  check_regions(labels, recipe, matrices.name, "the model", session);
  return pack_matrices(matrices, recipe, session);
}

void add_set(Cohort set, const std::string& name, Cohort& cohort) {
  check_count(set.edges.rows(), cohort.size(), "in the set " + io::in_quotes(name));
  cohort.also.push_back({name, set.layout, std::move(set.edges), std::move(set.diagonals)});
}

void read_other_sets(const Value& given, const io::Recipe& recipe, Cohort& cohort,
                     const Session& session) {
  Names names;
  Names wanted;
  for (const Field& set : given.fields()) names.push_back(set.name);
  for (const io::Recipe& set : recipe.also) wanted.push_back(set.name);
  if (!std::ranges::is_permutation(names, wanted)) {
    const auto shown = [](const Names& sets) { return sets.empty() ? "none" : io::listed(sets); };
    throw InputError(message("the model's further sets of matrices are ", shown(wanted), ", but ",
                             session.say("new_argument", "{0}", "also"), " has ", shown(names)));
  }
  for (const io::Recipe& set : recipe.also) {
    GivenMatrices matrices(given[set.name]);
    if (!matrices.order) matrices.order = set.edge_order;
    matrices.may_be_missing = matrices.may_be_missing || set.missing == io::MissingPolicy::mean;
    add_set(new_matrices(matrices, set, session), set.name, cohort);
  }
}

/// Each site has one spelling.
Names sites_from(const Value& given, const std::string& what, std::size_t count,
                 const Session& session) {
  if (given.is_null()) return {};
  io::PlainColumn column = labels_from(given, what, session);
  check_count(column.labels.size(), count, "site labels");
  column.match_case = false;
  Names warnings;
  const io::Levels levels = io::Levels::of(column, warnings);
  for (std::string& label : column.labels) label = levels.names()[levels.find(label).value_or(0)];
  for (const std::string& warning : warnings) session.warn(warning);
  return column.labels;
}

std::string name_or(const Value& name, const char* usual) {
  const std::string given = text_from(name, "a column's name");
  return given.empty() ? usual : given;
}

}  // namespace

Training read_training(const Value& data, const Options& options, const Session& session,
                       io::Transform transform) {
  check_subject_order(data["indexes"]);
  Training training;
  Cohort& cohort = training.cohort;
  io::Recipe& recipe = training.recipe;
  GivenMatrices matrices(data["matrices"]);
  matrices.may_stay_single = !decoded<bool>(data["in_double"]);
  cohort = training_matrices(matrices, options, recipe, session, transform);
  check_regions(region_labels(data["weight_labels"], recipe.shape, "penalty_weights", session),
                recipe, "penalty_weights", text_from(data["matrices"]["name"], "name"), session);
  for (const auto& [name, given] : data["also"].fields()) {
    io::Recipe& own = recipe.also.emplace_back();
    add_set(training_matrices(GivenMatrices(given), options, own, session), name, cohort);
    own.name = name;
  }
  if (!data["outcome"].is_null()) read_outcome(data, options.family, cohort, recipe, session);

  Names warnings;
  recipe.covariates = learn_codings(data["covariates"], warnings, session);
  cohort.covariates =
      covariates_from(data["covariates"], recipe, cohort.size(), "covariates", session);
  cohort.covariate_names = io::covariate_names(recipe);
  const auto codes = [&](const std::string& name, std::string_view what) -> std::vector<int> {
    if (data[name].is_null()) return {};
    const io::PlainColumn column =
        labels_from(data[name], name == "folds" ? session.say("fold_labels", "cv") : name, session);
    check_count(column.labels.size(), cohort.size(), what);
    return io::level_codes(column, warnings);
  };
  cohort.groups = codes("groups", "group labels");
  cohort.folds = codes("folds", "fold labels");
  cohort.blocks = codes("blocks", "block labels");
  cohort.sites = sites_from(data["sites"], "sites", cohort.size(), session);
  if (!cohort.sites.empty()) recipe.site_column = name_or(data["sites"]["name"], "site");
  const auto numbers = [&](std::string_view name, std::string_view what) {
    std::vector<double> values = numbers_from(data[name], name);
    if (!data[name].is_null()) check_count(values.size(), cohort.size(), what);
    return values;
  };
  cohort.case_weights = numbers("case_weights", "case weights");
  cohort.offset = numbers("offset", "offsets");
  io::learn_site_shares(cohort, recipe);
  if (!cohort.offset.empty()) recipe.offset_column = name_or(data["offset_column"], "offset");
  for (const std::string& warning : warnings) session.warn(warning);
  return training;
}

Cohort without_measurements(const Cohort& cohort) {
  Cohort bare;
  bare.layout = cohort.layout;
  bare.edges = Matrix(cohort.size(), 1);
  if (EdgeRows(cohort).has_missing()) bare.edges(0, 0) = std::nan("");
  bare.covariates = Matrix(cohort.covariates.rows(), cohort.covariates.cols());
  const auto copy = [&](auto... member) { ((bare.*member = cohort.*member), ...); };
  copy(&Cohort::outcome, &Cohort::events, &Cohort::strata, &Cohort::class_names,
       &Cohort::covariate_names, &Cohort::case_weights, &Cohort::offset, &Cohort::groups,
       &Cohort::folds, &Cohort::sites, &Cohort::blocks);
  return bare;
}

Cohort read_subjects(const Value& data, const io::Recipe& recipe, const Session& session) {
  check_subject_order(data["indexes"]);
  const auto argument = [&](std::string_view name) {
    return session.say("new_argument", "{0}", name);
  };
  const auto expect = [&](std::string_view name, const std::string& column) {
    if (data[name].is_null() == column.empty()) return;
    throw InputError(
        column.empty()
            ? message(argument(name), " is given, but the fit had no ", name)
            : message("the model needs ", argument(name), "=, its column ", io::in_quotes(column)));
  };
  GivenMatrices matrices(data["matrices"]);
  matrices.may_stay_single = true;
  Cohort cohort = new_matrices(matrices, recipe, session);
  cohort.covariates =
      covariates_from(data["covariates"], recipe, cohort.size(), argument("covariates"), session);
  read_other_sets(data["also"], recipe, cohort, session);
  expect("sites", recipe.site_column);
  cohort.sites = sites_from(data["sites"], argument("sites"), cohort.size(), session);
  if (!data["strata"].is_null()) expect("strata", recipe.strata_column);
  cohort.strata = strata_from(data["strata"], argument("strata"), cohort.size(), session);
  expect("offset", recipe.offset_column);
  cohort.offset = numbers_from(data["offset"], argument("offset"));
  if (!recipe.offset_column.empty()) check_count(cohort.offset.size(), cohort.size(), "offsets");
  return cohort;
}

}  // namespace spinnerfit::host
