#include "spinnerfit/options.hpp"

#include <string>

#include "cohort/message.hpp"
#include "families/family.hpp"
#include "model/methods/method.hpp"
#include "model/options/option_table.hpp"
#include "spinnerfit/errors.hpp"
#include "spinnerfit/fit.hpp"

namespace spinnerfit {
namespace {

void validate_penalty(std::string_view field, const std::optional<double>& fixed,
                      const std::vector<double>& grid, bool used, Method method) {
  const std::string lambda = message("lambda_", field);
  if (fixed && !grid.empty()) {
    throw InputError(message(lambda, " and grid_", field, " are both given; give one of them"));
  }
  if (!used && (fixed.value_or(0.0) > 0.0 || !grid.empty())) {
    throw InputError(message(fixed ? "lambda_" : "grid_", field, " is given, but the method ",
                             name_of(method), " has no such penalty"));
  }
}

}  // namespace

void validate(const Options& options) {
  for (const OptionField& field : option_fields()) field.check(options);
  const Method method = options.method;
  const MethodRules& rules = rules_of(method);
  if (options.background && !rules.takes_background) {
    throw InputError(message("background is given, but the method ", rules.name,
                             " has no structured part to add one to"));
  }
  if (options.lambda_ridge == 0.0 && (options.background || rules.members != nullptr)) {
    throw InputError("lambda_ridge is 0, but a background needs a positive penalty");
  }
  if (options.shrinkage && options.connectivity == Connectivity::given &&
      rules.members == nullptr) {
    throw InputError(
        "shrinkage is given, but only the connectivities partial and tangent have one");
  }
  validate_penalty("nuclear", options.lambda_nuclear, options.grid_nuclear, rules.nuclear, method);
  validate_penalty("l1", options.lambda_l1, options.grid_l1, rules.l1, method);
  validate_penalty("ridge", options.lambda_ridge, {}, has_ridge_penalty(options), method);

  if (!options.weights.empty() && !rules.l1) {
    throw InputError(
        message("weights are given, but the method ", name_of(method), " has no l1 penalty"));
  }
  const FamilyRules& family = rules_of(options.family);
  if (options.measure == Measure::auc && !family.has_classes())
    throw InputError("the measure auc needs the binomial family, or the multinomial");
  if (!options.intercept && family.has_times())
    throw InputError(
        "the cox family has a baseline hazard in place of an intercept, which cannot be left out");
  if (!options.cpm_threshold.empty() && !rules.thresholds)
    throw InputError(
        message("cpm_threshold is given, but the method ", rules.name, " has no threshold"));
  const bool in_paper =
      rules.in_paper && !options.background && rules_of(options.family).is_least_squares();
  if (options.solver == Solver::paper && !in_paper) {
    throw InputError(
        "the paper's solver fits only spinner, lasso and nuclear, for the gaussian family and "
        "without a background");
  }
}

}  // namespace spinnerfit
