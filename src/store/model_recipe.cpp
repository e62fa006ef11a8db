#include "store/model_recipe.hpp"
#include <array>

namespace spinnerfit::io {
namespace {

nlohmann::ordered_json axis_to_json(const Axis& axis) {
  return {{"names", axis.names}, {"labels", axis.labels}, {"dropped", axis.dropped}};
}

Axis axis_from_json(const ModelField& axis) {
  return {axis["names"].list<std::string>(), axis["labels"].list<std::string>(),
          axis["dropped"].list<std::size_t>()};
}

constexpr std::array survival_fields{std::pair("event_column", &Recipe::event_column),
                                     std::pair("strata_column", &Recipe::strata_column),
                                     std::pair("event_label", &Recipe::event_label)};

/// Without the further sets.
Recipe own_recipe(const ModelField& field) {
  Recipe recipe;
  const auto shape = field["shape"].as<std::string>();
  if (shape != "symmetric" && shape != "general") {
    field["shape"].refuse("is neither symmetric nor general");
  }
  recipe.shape = shape == "symmetric" ? Shape::symmetric : Shape::general;
  recipe.rows = axis_from_json(field["rows"]);
  recipe.columns = axis_from_json(field["columns"]);
  if (field.has("edge_order")) {
    recipe.edge_order = edge_order_named(field["edge_order"].as<std::string>());
  }
  recipe.symmetrize = field["symmetrize"].as<bool>();
  recipe.transform = transform_named(field["transform"].as<std::string>());
  recipe.missing = missing_policy_named(field["missing"].as<std::string>());
  field["covariates"].for_each([&](const ModelField& coding) {
    CovariateCoding& added = recipe.covariates.emplace_back();
    added.column = coding["column"].as<std::string>();
    added.levels = coding["levels"].list<std::string>();
    if (coding.has("shares")) added.shares = coding["shares"].list<double>();
  });
  recipe.offset_column = field["offset_column"].as<std::string>();
  recipe.id_column = field["id_column"].as<std::string>();
  recipe.na_values = field["na_values"].list<std::string>();
  recipe.negative_class = field["negative_class"].as<std::string>();
  recipe.positive_class = field["positive_class"].as<std::string>();
  if (field.has("site_column")) recipe.site_column = field["site_column"].as<std::string>();
  if (field.has("name")) recipe.name = field["name"].as<std::string>();
  if (field.has("classes")) recipe.classes = field["classes"].list<std::string>();
  for (const auto& [key, member] : survival_fields) {
    if (field.has(key)) recipe.*member = field[key].as<std::string>();
  }
  validate(recipe);
  return recipe;
}

}  // namespace

nlohmann::ordered_json recipe_to_json(const Recipe& recipe) {
  auto covariates = nlohmann::ordered_json::array();
  for (const CovariateCoding& coding : recipe.covariates) {
    covariates.push_back({{"column", coding.column}, {"levels", coding.levels}});
    if (!coding.shares.empty()) covariates.back()["shares"] = coding.shares;
  }
  nlohmann::ordered_json fields = {
      {"shape", recipe.shape == Shape::symmetric ? "symmetric" : "general"},
      {"rows", axis_to_json(recipe.rows)},
      {"columns", axis_to_json(recipe.columns)},
      {"symmetrize", recipe.symmetrize},
      {"transform", name_of(recipe.transform)},
      {"missing", name_of(recipe.missing)},
      {"covariates", covariates},
      {"offset_column", recipe.offset_column},
      {"id_column", recipe.id_column},
      {"na_values", recipe.na_values},
      {"negative_class", recipe.negative_class},
      {"positive_class", recipe.positive_class}};
  if (recipe.edge_order) fields["edge_order"] = name_of(*recipe.edge_order);
  if (!recipe.site_column.empty()) fields["site_column"] = recipe.site_column;
  if (!recipe.name.empty()) fields["name"] = recipe.name;
  if (!recipe.classes.empty()) fields["classes"] = recipe.classes;
  for (const auto& [key, member] : survival_fields) {
    if (!(recipe.*member).empty()) fields[key] = recipe.*member;
  }
  for (const Recipe& set : recipe.also) fields["also"].push_back(recipe_to_json(set));
  return fields;
}

Recipe recipe_from_json(const ModelField& field) {
  Recipe recipe = own_recipe(field);
  if (field.has("also"))
    field["also"].for_each([&](const ModelField& set) { recipe.also.push_back(own_recipe(set)); });
  return recipe;
}

}  // namespace spinnerfit::io
