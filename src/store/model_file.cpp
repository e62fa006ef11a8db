#include "store/model_file.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <limits>

#include "cohort/message.hpp"
#include "families/family.hpp"
#include "model/predict/fit_parts.hpp"
#include "store/model_recipe.hpp"

namespace spinnerfit::io {
namespace {

constexpr std::string_view model_format = "spinnerfit-model";

/// Version 2 has what a reader of version 1 would ignore, and so predict wrongly.
std::size_t version_needed(const SavedModel& saved) {
  const Model& model = saved.model;
  const bool plain = model.steps.empty() && model.terms.empty() && saved.recipe.also.empty();
  return plain && model.class_intercepts.empty() && model.hazards.empty() ? 1 : 2;
}

nlohmann::ordered_json steps_to_json(const std::vector<LearntStep>& steps) {
  auto list = nlohmann::ordered_json::array();
  for (const LearntStep& step : steps) {
    auto values = nlohmann::ordered_json::object();
    for (const auto& [name, matrix] : step.values) {
      values[name] = {
          {"rows", matrix.rows()},
          {"cols", matrix.cols()},
          {"values", std::vector<double>(matrix.values().begin(), matrix.values().end())}};
    }
    list.push_back({{"kind", step.kind}, {"labels", step.labels}, {"values", std::move(values)}});
  }
  return list;
}

std::vector<LearntStep> steps_from_json(const ModelField& list) {
  std::vector<LearntStep> steps;
  list.for_each([&](const ModelField& field) {
    LearntStep& step = steps.emplace_back();
    step.kind = field["kind"].as<std::string>();
    step.labels = field["labels"].list<std::string>();
    field["values"].for_each_named([&](const std::string& name, const ModelField& matrix) {
      const auto rows = matrix["rows"].as<std::size_t>();
      const auto cols = matrix["cols"].as<std::size_t>();
      if (std::max(rows, cols) > std::numeric_limits<std::uint32_t>::max())
        matrix.refuse("is too large");
      step.values[name] = Matrix(rows, cols, matrix["values"].numbers(rows * cols));
    });
  });
  return steps;
}

/// `part` is the model or one of its terms. Its matrices follow one another.
template <typename Part>
std::vector<double> packed_coefficients(const Part& part) {
  std::vector<double> all;
  for (std::size_t which = 0; which * part.layout.rows() < part.coefficients.rows(); ++which) {
    const std::vector<double> own =
        part.layout.pack(matrix_of_class(part.coefficients, part.layout, which));
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

/// The reverse, for a part whose layout is set.
template <typename Part>
void read_edges(const ModelField& field, std::size_t matrices, Part& part) {
  const Layout& layout = part.layout;
  // The file must hold every edge before a matrix of the size that it declares is allocated.
  const std::vector<double> packed = field["coefficients"].numbers(matrices * layout.edges());
  std::vector<double> full;
  for (std::size_t which = 0; which < matrices; ++which) {
    const Matrix own = layout.unpack(values_of_class(packed, matrices, which));
    full.insert(full.end(), own.values().begin(), own.values().end());
  }
  part.coefficients = Matrix(matrices * layout.rows(), layout.cols(), std::move(full));
  part.edge_means = field["edge_means"].numbers(layout.edges());
}

/// What only the multinomial and the Cox family have.
void read_family_fields(const ModelField& root, const Recipe& recipe, Model& model) {
  const FamilyRules& rules = rules_of(model.family);
  if ((rules.outcome_kind() == OutcomeKind::categories) != (recipe.classes.size() > 1) ||
      recipe.classes.size() == 1)
    root["family"].refuse("does not suit the number of classes");
  if (!recipe.classes.empty())
    model.class_intercepts = root["class_intercepts"].numbers(recipe.classes.size());
  if (!rules.has_times()) return;
  root["hazards"].for_each([&](const ModelField& field) {
    BaselineHazard& hazard = model.hazards.emplace_back();
    hazard.stratum = field["stratum"].as<std::string>();
    hazard.times = field["times"].list<double>();
    hazard.cumulative = field["cumulative"].numbers(hazard.times.size());
    if (!std::ranges::is_sorted(hazard.times) || !std::ranges::is_sorted(hazard.cumulative))
      field.refuse("has times or hazards that fall");
  });
  if (model.hazards.empty()) root["hazards"].refuse("is empty");
}

Term term_from_json(const ModelField& field, const Recipe& recipe) {
  Term term;
  term.matrices = field["matrices"].as<std::string>();
  const auto set = std::find_if(recipe.also.begin(), recipe.also.end(),
                                [&](const Recipe& other) { return other.name == term.matrices; });
  if (!term.matrices.empty() && set == recipe.also.end())
    field["matrices"].refuse("names none of the model's sets of matrices");
  term.layout = layout_of(term.matrices.empty() ? recipe : *set);
  term.steps = steps_from_json(field["steps"]);
  read_edges(field, std::max<std::size_t>(recipe.classes.size(), 1), term);
  return term;
}

}  // namespace

std::string format_model(const SavedModel& saved) {
  const Model& model = saved.model;
  nlohmann::ordered_json document = {{"format", model_format},
                                     {"format_version", version_needed(saved)},
                                     {"family", name_of(model.family)},
                                     {"recipe", recipe_to_json(saved.recipe)},
                                     {"intercept", model.intercept},
                                     {"covariate_coefficients", model.covariate_coefficients},
                                     {"coefficients", packed_coefficients(model)},
                                     {"edge_means", model.edge_means}};
  if (!model.input_range.empty()) document["input_range"] = model.input_range;
  if (!model.class_intercepts.empty()) document["class_intercepts"] = model.class_intercepts;
  for (const BaselineHazard& hazard : model.hazards)
    document["hazards"].push_back(
        {{"stratum", hazard.stratum}, {"times", hazard.times}, {"cumulative", hazard.cumulative}});
  if (version_needed(saved) > 1) {
    document["steps"] = steps_to_json(model.steps);
    auto& terms = document["terms"] = nlohmann::ordered_json::array();
    for (const Term& term : model.terms) {
      terms.push_back({{"matrices", term.matrices},
                       {"steps", steps_to_json(term.steps)},
                       {"coefficients", packed_coefficients(term)},
                       {"edge_means", term.edge_means}});
    }
  }
  return document.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

SavedModel parse_model(std::string_view text) {
  nlohmann::json document;
  try {
    document = nlohmann::json::parse(text);
  } catch (const nlohmann::json::parse_error& error) {
    throw InputError(message("it is not valid JSON, or is cut short, at byte ", error.byte));
  } catch (const nlohmann::json::out_of_range&) {
    throw InputError("it holds a number too large to represent");
  }
  const ModelField root(document, "");
  if (!document.contains("format") || root["format"].as<std::string>() != model_format) {
    throw InputError("it is not a model written by spinnerfit");
  }
  const auto version = root["format_version"].as<std::size_t>();
  if (version != 1 && version != 2) {
    throw InputError(
        message("its format_version is ", version, ", but this spinnerfit reads only 1 and 2"));
  }
  if (version == 2 && !root.has("steps"))
    throw InputError("its format_version is 2, but it has no steps");

  SavedModel saved{{}, recipe_from_json(root["recipe"])};
  Model& model = saved.model;
  model.layout = layout_of(saved.recipe);
  model.family = from_name<Family>(root["family"].as<std::string>());
  model.intercept = root["intercept"].as<double>();
  read_family_fields(root, saved.recipe, model);
  model.covariate_coefficients = root["covariate_coefficients"].numbers(
      model.n_predictors() * covariate_names(saved.recipe).size());
  read_edges(root, model.n_predictors(), model);
  if (root.has("input_range")) model.input_range = root["input_range"].numbers(2);
  if (version == 1) return saved;
  model.steps = steps_from_json(root["steps"]);
  root["terms"].for_each(
      [&](const ModelField& term) { model.terms.push_back(term_from_json(term, saved.recipe)); });
  return saved;
}

SavedModel read_model(const std::string& path) {
  std::error_code unreadable;
  std::filesystem::path file = path;
  if (std::filesystem::is_directory(file, unreadable)) file /= "model.json";
  try {
    if (!std::filesystem::is_regular_file(file, unreadable)) {
      throw InputError("there is no such file");
    }
    std::ifstream stream(file, std::ios::binary);
    if (!stream) throw InputError("it cannot be opened");
    // Spares reading all of a large file that was named by mistake.
    if ((stream >> std::ws).peek() != '{') throw InputError("it is not a JSON object");
    return parse_model(std::string(std::istreambuf_iterator<char>(stream), {}));
  } catch (const InputError& error) {
    throw InputError(message("cannot use the model '", file.string(), "': ", error.what()));
  }
}

}  // namespace spinnerfit::io
