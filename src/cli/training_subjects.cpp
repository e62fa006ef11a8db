#include "cli/training_subjects.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "cohort/labels.hpp"
#include "cohort/names.hpp"
#include "cohort/refuse.hpp"
#include "read/cohort_reader.hpp"
#include "store/tsv.hpp"

namespace spinnerfit::cli {
namespace {

/// The same for sub-07, 007 and sub-07_ses-2.
std::string person_of(std::string_view id) {
  if (io::lowered(id).starts_with("sub-")) id = id.substr(4, id.find('_') - 4);
  std::string key = io::simplified(id);
  return key.erase(0, std::min(key.find_first_not_of('0'), key.size()));
}

bool are_row_numbers(const io::Names& subjects, const io::Recipe& recipe) {
  return recipe.id_column.empty() && io::is_distinct_integers(subjects);
}

/// With few edges of few values, such as counts, different subjects share predictions by chance.
bool predictions_tell_subjects_apart(const io::FitFolder& fit) {
  const std::set<double> distinct(fit.fitted.begin(), fit.fitted.end());
  return 10 * distinct.size() >= 9 * fit.fitted.size();
}

/// The subjects whose IDs the model's cohort had too. Row numbers are no IDs.
io::Names with_training_ids(const io::FitFolder& fit, const io::Dataset& dataset) {
  if (are_row_numbers(fit.subjects, fit.saved.recipe) ||
      are_row_numbers(dataset.subjects, dataset.recipe))
    return {};
  std::set<std::string> trained;
  for (const std::string& id : fit.subjects) trained.insert(person_of(id));
  io::Names seen;
  for (const std::string& id : dataset.subjects) {
    if (trained.contains(person_of(io::tsv_cell(id)))) seen.push_back(id);
  }
  return seen;
}

/// Finds the training subject for whom the model predicted just the same.
class FittedValues {
 public:
  explicit FittedValues(const io::FitFolder& fit)
      : are_probabilities_(!fit.saved.recipe.positive_class.empty() ||
                           !fit.saved.recipe.classes.empty()) {
    for (std::size_t j = 0; j < fit.fitted.size(); ++j) places_.emplace(fit.fitted[j], j);
    range_ = places_.rbegin()->first - places_.begin()->first;
  }

  [[nodiscard]] std::optional<std::size_t> find(double prediction) const {
    // Probabilities crowd together at 0 and 1, where they tell nobody apart.
    const double room = are_probabilities_ ? prediction * (1.0 - prediction) : range_;
    const auto nearest = places_.upper_bound(prediction - 1e-12 * room);
    if (room < 1e-3 * range_ || nearest == places_.end() ||
        !(nearest->first < prediction + 1e-12 * room))
      return std::nullopt;
    return nearest->second;
  }

 private:
  bool are_probabilities_;
  std::map<double, std::size_t> places_;
  double range_ = 0.0;
};

}  // namespace

std::optional<std::string> training_subjects_warning(const std::string& model_path,
                                                     const io::SavedModel& saved,
                                                     const io::Dataset& dataset,
                                                     std::span<const double> predictions) {
  io::FitFolder fit;
  try {
    fit = io::read_fit_folder(model_path, saved);
  } catch (const InputError&) {
    return std::nullopt;
  }
  const FittedValues fitted(fit);
  io::Names seen;
  for (std::size_t i = 0; i < dataset.subjects.size(); ++i) {
    if (fitted.find(predictions[i])) seen.push_back(dataset.subjects[i]);
  }
  if (!predictions_tell_subjects_apart(fit)) seen.clear();
  const bool by_data = !seen.empty();
  if (!by_data) seen = with_training_ids(fit, dataset);
  if (seen.empty()) return std::nullopt;
  return fmt::format(
      "The model was fitted to {} of these subjects{}: {}. Their predictions are too close to "
      "their "
      "outcomes, and cannot be compared with other subjects'. `evaluate` gives held-out ones.",
      seen.size(), by_data ? "" : ", if their IDs name the same people", io::listed(seen, 10));
}

void refuse_training_ids(const io::FitFolder& fit, const io::Dataset& dataset) {
  const io::Names seen = with_training_ids(fit, dataset);
  if (seen.empty()) return;
  io::refuse(
      "the model was fitted to {} of these subjects ({}), so its clusters cannot be tested on "
      "them; leave them out, or use --split. If the same IDs name other people here, give "
      "--reused-ids",
      seen.size(), io::listed(seen, 5));
}

void refuse_training_data(const io::FitFolder& fit, const io::CohortOptions& options, int threads,
                          io::Dataset& dataset) {
  const auto cannot_tell = [&](std::string_view reason) {
    dataset.warnings.push_back(fmt::format(
        "The subjects' data were not compared with those that the model was fitted to: {}.",
        reason));
  };
  if (!fit.saved.recipe.also.empty())
    return cannot_tell("its predictions need further matrices, so only the IDs could be");
  if (!predictions_tell_subjects_apart(fit)) return cannot_tell("many of its predictions tie");
  std::map<std::string, double> predictions;
  try {
    // A table of regions says nothing of the order of matrices that name their own.
    const bool renames = dataset.recipe.rows.labels.empty() &&
                         !io::is_counting(dataset.recipe.rows.names) &&
                         !io::is_counting(fit.saved.recipe.rows.names);
    io::Recipe recipe = fit.saved.recipe;
    recipe.strata_column.clear();
    const io::Dataset read =
        io::read_new_subjects({options.matrices, options.subjects,
                               renames ? options.regions : io::Names(), io::MissingPolicy::mean},
                              recipe, threads);
    const std::vector<double> values = predict(fit.saved.model, read.cohort);
    for (std::size_t i = 0; i < read.subjects.size(); ++i)
      predictions[read.subjects[i]] = values[i];
  } catch (const InputError& error) {
    return cannot_tell(error.what());
  }

  // A handful of rounded edges could still agree by chance, so then the outcome must too.
  const auto weights = fit.saved.model.coefficients.values();
  const bool few_edges =
      std::ranges::count_if(weights, [](double weight) { return weight != 0.0; }) < 20;
  const bool several = !fit.saved.recipe.classes.empty();
  const bool outcome_too = few_edges && !several && dataset.outcome_name == fit.outcome_name &&
                           dataset.positive_class == fit.saved.recipe.positive_class;
  const FittedValues fitted(fit);
  io::Names seen;
  for (std::size_t i = 0; i < dataset.subjects.size(); ++i) {
    const auto prediction = predictions.find(dataset.subjects[i]);
    const auto place =
        prediction == predictions.end() ? std::nullopt : fitted.find(prediction->second);
    if (!place || (outcome_too && dataset.cohort.outcome[i] != fit.observed[*place])) continue;
    seen.push_back(fmt::format("{} as {}", dataset.subjects[i], fit.subjects[*place]));
  }
  if (seen.empty()) return;
  io::refuse(
      "the model was fitted to the very data of {} of these subjects ({}), so its clusters cannot "
      "be tested on them; leave them out, or use --split",
      seen.size(), io::listed(seen, 5));
}

}  // namespace spinnerfit::cli
