#include "cli/test_model.hpp"

#include <algorithm>
#include <optional>

#include "cli/flags.hpp"
#include "cohort/coding.hpp"
#include "cohort/label_order.hpp"
#include "cohort/labels.hpp"
#include "cohort/names.hpp"
#include "cohort/refuse.hpp"
#include "prepare/connectivity_form.hpp"
#include "read/matrices/packing.hpp"

namespace spinnerfit::cli {
namespace {

/// A stack chooses its members' forms itself, so the model's steps say more than its options.
void default_to_connectivity(const io::FitFolder& fit, const CLI::App& app,
                             io::CohortOptions& cohort, Options& options) {
  if (given(app, "--connectivity") && options.connectivity == Connectivity::given) return;
  const ConnectivityForm form = form_of(fit.saved.model.steps);
  if (form.connectivity == Connectivity::given) return;
  if (!given(app, "--connectivity")) options.connectivity = form.connectivity;
  if (options.connectivity == form.connectivity) {
    if (!given(app, "--shrinkage")) options.shrinkage = form.shrinkage;
    if (!given(app, "--reference")) options.reference = fit.options.reference;
  }
  if (form.from_fisher_z && !given(app, "--transform")) {
    cohort.transform = cohort.transform == io::Transform::fisher_z
                           ? io::Transform::none
                           : io::Transform::inverse_fisher_z;
  }
}

/// For each region that the model kept, its place among those that the cohort kept.
std::vector<std::optional<std::size_t>> places_in_cohort(const io::Axis& model,
                                                         const io::Axis& cohort,
                                                         std::vector<io::Region>& regions,
                                                         io::Names& warnings) {
  const bool labelled = !cohort.labels.empty() && !io::is_counting(cohort.labels);
  const bool named = !io::is_counting(cohort.names);
  if (cohort.names.size() != model.names.size()) {
    io::refuse("the matrices have {} regions, but the model's had {}", cohort.names.size(),
               model.names.size());
  }
  std::optional<io::Places> places = io::reading("the cohort cannot be aligned", [&] {
    // A table may give both cohorts the same names, though their files have different labels.
    if (named && !io::is_counting(model.names)) {
      if (auto by_name = io::places_of(model.names, cohort.names)) return by_name;
    }
    return io::align_axis(labelled ? cohort.labels : cohort.names, model, "the model");
  });
  if (!places && named && !io::is_counting(model.names)) {
    io::refuse("the cohort's regions are not the model's: {}",
               io::difference_of(model.names, cohort.names));
  }
  if (!places && (labelled || (!model.labels.empty() && !io::is_counting(model.labels)))) {
    warnings.emplace_back(
        "Only one of the model and the cohort labels its regions, so they were matched by "
        "position.");
  }
  if (!places) places = io::in_order(model.names.size());

  const io::Places kept = io::without_dropped(io::in_order(cohort.names.size()), cohort.dropped);
  std::vector<std::optional<std::size_t>> found;
  for (std::size_t k = 0; k < model.names.size(); ++k) {
    const auto at = std::ranges::find(kept, (*places)[k]);
    const auto place =
        at == kept.end() ? std::nullopt : std::optional<std::size_t>(at - kept.begin());
    if (place && !named) regions[*place].name = model.names[k];
    if (!std::ranges::binary_search(model.dropped, k)) found.push_back(place);
  }
  return found;
}

std::size_t class_in_cohort(const io::Recipe& model, const Cluster& cluster,
                            const io::Dataset& dataset) {
  if (model.classes.empty() || dataset.classes().empty())
    io::refuse(
        "only one of the model and the test is multinomial, so the clusters belong to no class of "
        "the other");
  const std::string& name = model.classes[cluster.of_class];
  const std::optional<std::size_t> place = io::Levels(dataset.classes()).find(name);
  if (!place)
    io::refuse("the model has clusters for the class {}, but no subject is in it",
               io::in_quotes(name));
  return *place;
}

}  // namespace

void default_to_model(const io::FitFolder& fit, const CLI::App& app, io::CohortOptions& cohort,
                      Options& options) {
  const io::Recipe& recipe = fit.saved.recipe;
  if (!given(app, "--shape")) cohort.shape = recipe.shape;
  if (cohort.shape != recipe.shape) io::refuse("--shape is not that of the model");
  if (!given(app, "--transform")) cohort.transform = recipe.transform;
  if (!given(app, "--missing")) cohort.missing = recipe.missing;
  cohort.symmetrize = cohort.symmetrize || recipe.symmetrize;
  io::Names& na_values = cohort.subjects.na_values;
  na_values.insert(na_values.end(), recipe.na_values.begin(), recipe.na_values.end());
  default_to_connectivity(fit, app, cohort, options);

  if (!given(app, "--covariates")) {
    for (const io::CovariateCoding& coding : recipe.covariates) {
      if (io::simplified(coding.column) == io::simplified(cohort.outcome)) continue;
      cohort.covariates.push_back(coding.column);
      if (!coding.levels.empty()) cohort.categorical.push_back(coding.column);
    }
  }
  if (io::simplified(cohort.outcome) != io::simplified(fit.outcome_name)) return;
  if (!given(app, "--family")) options.family = fit.saved.model.family;
  if (options.family != fit.saved.model.family) return;
  if (!given(app, "--positive-class"))
    cohort.positive_class = recipe.positive_class + recipe.event_label;
  if (!given(app, "--event")) cohort.event = recipe.event_column;
  if (!given(app, "--strata")) cohort.strata = recipe.strata_column;
  if (!given(app, "--offset")) cohort.offset = recipe.offset_column;
}

std::vector<Cluster> aligned_clusters(const io::FitFolder& fit, io::Dataset& dataset) {
  const io::Recipe& model = fit.saved.recipe;
  auto places =
      places_in_cohort(model.rows, dataset.recipe.rows, dataset.regions, dataset.warnings);
  io::Names names = io::kept_names(model.rows);
  if (model.shape == Shape::general) {
    io::Names repeated;
    for (const auto place :
         places_in_cohort(model.columns, dataset.recipe.columns, dataset.columns, repeated)) {
      places.push_back(place ? std::optional(*place + dataset.regions.size()) : std::nullopt);
    }
    for (const std::string& name : io::kept_names(model.columns)) names.push_back(name);
  }
  // The clusters' signs speak of the model's positive class.
  const bool turned = !model.negative_class.empty() &&
                      dataset.positive_class == model.negative_class &&
                      io::simplified(dataset.outcome_name) == io::simplified(fit.outcome_name);
  std::vector<Cluster> clusters;
  for (const Cluster& stored : fit.clusters) {
    Cluster& cluster = clusters.emplace_back();
    if (!model.classes.empty() || !dataset.classes().empty())
      cluster.of_class = class_in_cohort(model, stored, dataset);
    cluster.sign = turned ? -stored.sign : stored.sign;
    io::Names lost;
    for (std::size_t k = 0; k < stored.members.size(); ++k) {
      if (const std::optional<std::size_t> place = places.at(stored.members[k])) {
        cluster.members.push_back(*place);
        cluster.loadings.push_back(stored.loadings[k]);
      } else {
        lost.push_back(names.at(stored.members[k]));
      }
    }
    if (cluster.members.empty()) {
      io::refuse("every region of the model's cluster {} was dropped; use --missing mean",
                 clusters.size());
    }
    if (lost.empty()) continue;
    dataset.warnings.push_back(
        fmt::format("The model's cluster {} is tested without the dropped {}.", clusters.size(),
                    io::listed(lost)));
  }
  if (io::simplified(dataset.outcome_name) != io::simplified(fit.outcome_name)) {
    dataset.warnings.push_back(fmt::format(
        "The model was fitted to {}. Its clusters are tested for effects of the same sign on {}.",
        fit.outcome_name, dataset.outcome_name));
  }
  return clusters;
}

}  // namespace spinnerfit::cli
