#include "cohort/recipe.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include "cohort/message.hpp"

namespace spinnerfit::io {
namespace {

constexpr std::array<std::string_view, 5> edge_order_names{"lower", "upper", "lower-diagonal",
                                                           "upper-diagonal", "full"};
constexpr std::array<std::string_view, 4> transform_names{"none", "fisher-z", "log1p",
                                                          "inverse-fisher-z"};
constexpr std::array<std::string_view, 4> missing_policy_names{"error", "mean", "drop-subjects",
                                                               "drop-regions"};

std::ptrdiff_t place_of_choice(std::span<const std::string_view> names, std::string_view name) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    std::string choices;
    for (const std::string_view choice : names)
      choices += message(choices.empty() ? "" : ", ", choice);
    throw InputError(message("'", name, "' is not one of: ", choices));
  }
  return found - names.begin();
}

void validate_axis(const Axis& axis, std::size_t least) {
  if (!axis.labels.empty() && axis.labels.size() != axis.names.size()) {
    throw InputError(message("there are ", axis.labels.size(), " region labels for ",
                             axis.names.size(), " regions"));
  }
  const auto& dropped = axis.dropped;
  if (std::adjacent_find(dropped.begin(), dropped.end(), std::greater_equal<>()) != dropped.end() ||
      (!dropped.empty() && dropped.back() >= axis.names.size())) {
    throw InputError("the dropped regions are not rising places among the regions");
  }
  if (axis.names.size() - dropped.size() < least) throw InputError("too few regions are left");
}

}  // namespace

std::string_view name_of(EdgeOrder order) {
  return edge_order_names.at(static_cast<std::size_t>(order));
}

std::string_view name_of(Transform transform) {
  return transform_names.at(static_cast<std::size_t>(transform));
}

std::string_view name_of(MissingPolicy policy) {
  return missing_policy_names.at(static_cast<std::size_t>(policy));
}

EdgeOrder edge_order_named(std::string_view name) {
  return static_cast<EdgeOrder>(place_of_choice(edge_order_names, name));
}

Transform transform_named(std::string_view name) {
  return static_cast<Transform>(place_of_choice(transform_names, name));
}

MissingPolicy missing_policy_named(std::string_view name) {
  return static_cast<MissingPolicy>(place_of_choice(missing_policy_names, name));
}

Layout layout_of(const Recipe& recipe) {
  const auto kept = [](const Axis& axis) { return axis.names.size() - axis.dropped.size(); };
  return recipe.shape == Shape::symmetric
             ? Layout::symmetric(kept(recipe.rows))
             : Layout::general(kept(recipe.rows), kept(recipe.columns));
}

std::vector<std::string> covariate_names(const Recipe& recipe) {
  std::vector<std::string> names;
  for (const CovariateCoding& coding : recipe.covariates) {
    if (coding.levels.empty()) names.push_back(coding.column);
    for (std::size_t level = 1; level < coding.levels.size(); ++level) {
      names.push_back(coding.column + "=" + coding.levels[level]);
    }
  }
  return names;
}

void validate(const Recipe& recipe) {
  const bool symmetric = recipe.shape == Shape::symmetric;
  validate_axis(recipe.rows, symmetric ? 2 : 1);
  validate_axis(recipe.columns, symmetric ? 0 : 1);
  for (const CovariateCoding& coding : recipe.covariates) {
    if (coding.shares.empty() || coding.shares.size() == coding.levels.size()) continue;
    throw InputError(message("the covariate '", coding.column, "' needs a share for each level"));
  }
  for (const Recipe& set : recipe.also) {
    validate_axis(set.rows, set.shape == Shape::symmetric ? 2 : 1);
    validate_axis(set.columns, set.shape == Shape::symmetric ? 0 : 1);
  }
}

}  // namespace spinnerfit::io
