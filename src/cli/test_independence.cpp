#include "cli/test_independence.hpp"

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

}  // namespace

void refuse_training_ids(const io::FitFolder& fit, const io::Dataset& dataset) {
  if (are_row_numbers(fit.subjects, fit.saved.recipe) ||
      are_row_numbers(dataset.subjects, dataset.recipe))
    return;
  std::set<std::string> trained;
  for (const std::string& id : fit.subjects) trained.insert(person_of(id));
  io::Names seen;
  for (const std::string& id : dataset.subjects) {
    if (trained.contains(person_of(io::tsv_cell(id)))) seen.push_back(id);
  }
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
  const auto [lowest, highest] = std::ranges::minmax(fit.fitted);
  io::Names seen;
  for (std::size_t i = 0; i < dataset.subjects.size(); ++i) {
    const auto prediction = predictions.find(dataset.subjects[i]);
    for (std::size_t j = 0; prediction != predictions.end() && j < fit.fitted.size(); ++j) {
      // Probabilities crowd together at 0 and 1, where they tell nobody apart.
      const double room = fit.saved.recipe.positive_class.empty() && !several
                              ? highest - lowest
                              : fit.fitted[j] * (1.0 - fit.fitted[j]);
      if (!(std::abs(prediction->second - fit.fitted[j]) < 1e-12 * room) ||
          room < 1e-3 * (highest - lowest))
        continue;
      if (outcome_too && dataset.cohort.outcome[i] != fit.observed[j]) continue;
      seen.push_back(fmt::format("{} as {}", dataset.subjects[i], fit.subjects[j]));
      break;
    }
  }
  if (seen.empty()) return;
  io::refuse(
      "the model was fitted to the very data of {} of these subjects ({}), so its clusters cannot "
      "be tested on them; leave them out, or use --split",
      seen.size(), io::listed(seen, 5));
}

}  // namespace spinnerfit::cli
