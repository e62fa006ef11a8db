#include "spinnerfit/options.hpp"

#include <array>
#include <cmath>
#include <string>

#include "model/message.hpp"
#include "model/method_penalties.hpp"
#include "spinnerfit/errors.hpp"
#include "spinnerfit/fit.hpp"

namespace spinnerfit {
namespace {

template <std::size_t Count>
struct Names {
  std::string_view kind;
  std::array<std::string_view, Count> choices;
};

constexpr Names<7> names(Method /*tag*/) {
  return {"method", {"spinner", "adaptive", "lasso", "nuclear", "ridge", "elastic-net", "cpm"}};
}
constexpr Names<3> names(Family /*tag*/) { return {"family", {"gaussian", "binomial", "poisson"}}; }
constexpr Names<2> names(Solver /*tag*/) { return {"solver", {"fast", "paper"}}; }
constexpr Names<2> names(Rule /*tag*/) { return {"rule", {"min", "one-se"}}; }
constexpr Names<2> names(Measure /*tag*/) { return {"measure", {"deviance", "auc"}}; }
constexpr Names<2> names(Status /*tag*/) { return {"status", {"converged", "not_converged"}}; }

template <typename Choice>
std::string_view look_up(Choice choice) {
  return names(choice).choices.at(static_cast<std::size_t>(choice));
}

void require(bool holds, std::string_view field, double value, std::string_view rule) {
  if (!holds) throw InputError(message(field, " is ", value, ", but it must be ", rule));
}

void validate_penalty(std::string_view field, const std::optional<double>& fixed,
                      const std::vector<double>& grid, bool used, Method method) {
  constexpr std::string_view rule = "finite and not negative";
  const std::string lambda = message("lambda_", field);
  if (fixed) require(std::isfinite(*fixed) && *fixed >= 0.0, lambda, *fixed, rule);
  for (const double value : grid) {
    require(std::isfinite(value) && value >= 0.0, message("a value of grid_", field), value, rule);
  }
  if (fixed && !grid.empty()) {
    throw InputError(message(lambda, " and grid_", field, " are both given; give one of them"));
  }
  if (!used && (fixed.value_or(0.0) > 0.0 || !grid.empty())) {
    throw InputError(message(fixed ? "lambda_" : "grid_", field, " is given, but the method ",
                             name_of(method), " has no such penalty"));
  }
}

}  // namespace

std::string_view name_of(Method method) { return look_up(method); }
std::string_view name_of(Family family) { return look_up(family); }
std::string_view name_of(Solver solver) { return look_up(solver); }
std::string_view name_of(Rule rule) { return look_up(rule); }
std::string_view name_of(Measure measure) { return look_up(measure); }
std::string_view name_of(Status status) { return look_up(status); }

template <typename Choice>
Choice from_name(std::string_view name) {
  const auto [kind, choices] = names(Choice{});
  std::string listed;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (choices[i] == name) return static_cast<Choice>(i);
    listed += message(i == 0 ? "" : ", ", choices[i]);
  }
  throw InputError(message("unknown ", kind, " '", name, "'; the choices are ", listed));
}

template Method from_name<Method>(std::string_view);
template Family from_name<Family>(std::string_view);
template Solver from_name<Solver>(std::string_view);
template Rule from_name<Rule>(std::string_view);
template Measure from_name<Measure>(std::string_view);

void validate(const Options& options) {
  const Method method = options.method;
  validate_penalty("nuclear", options.lambda_nuclear, options.grid_nuclear,
                   penalizes_nuclear(method), method);
  validate_penalty("l1", options.lambda_l1, options.grid_l1, penalizes_l1(method), method);
  validate_penalty("ridge", options.lambda_ridge, {}, penalizes_squares(method), method);

  const auto require_share = [](std::string_view field, double value) {
    require(value > 0.0 && value < 1.0, field, value, "above 0 and below 1");
  };
  require_share("grid_ratio", options.grid_ratio);
  require_share("the tolerance", options.tolerance);
  require_share("the cross-validation tolerance", options.cv_tolerance);
  require(options.grid_size >= 3 && options.grid_size <= 200, "grid_size", options.grid_size,
          "from 3 to 200");
  require(options.folds >= 2, "folds", options.folds, "at least 2");
  require(options.max_iterations >= 1, "max_iterations", options.max_iterations, "at least 1");
  require(options.threads >= 0, "threads", options.threads, "0 (every core) or more");

  if (!options.weights.empty() && !penalizes_l1(method)) {
    throw InputError(
        message("weights are given, but the method ", name_of(method), " has no l1 penalty"));
  }
  if (options.measure == Measure::auc && options.family != Family::binomial) {
    throw InputError("the measure auc needs the binomial family");
  }
  const bool in_paper =
      method == Method::spinner || method == Method::lasso || method == Method::nuclear;
  if (options.solver == Solver::paper && (!in_paper || options.family != Family::gaussian)) {
    throw InputError(
        "the paper's solver fits only spinner, lasso and nuclear, for the gaussian "
        "family");
  }
}

}  // namespace spinnerfit
