#include "model/options/option_table.hpp"

#include <cmath>

#include "cohort/names.hpp"
#include "model/options/option_fields.hpp"

namespace spinnerfit {
namespace {

std::vector<OptionField> declare_options() {
  const ValueRule any{};
  const ValueRule penalty{"finite and not negative",
                          [](double x) { return std::isfinite(x) && x >= 0.0; }};
  const ValueRule share{"above 0 and below 1", [](double x) { return x > 0.0 && x < 1.0; }};
  const auto at_least = [](int least) -> ValueRule {
    return {message("at least ", least), [least](double x) { return x >= least; }};
  };
  const auto from_to = [](int least, int most) -> ValueRule {
    return {message("from ", least, " to ", most),
            [=](double x) { return x >= least && x <= most; }};
  };
  return {
      declare(&Options::connectivity, {"connectivity", "--connectivity", "Preparation"},
              "What to make of correlations or covariances"),
      declare(&Options::shrinkage, {"shrinkage", "--shrinkage", "Preparation"},
              "Towards the identity, for partial and tangent; by default from the matrices",
              {"from 0 to below 1", [](double x) { return x >= 0.0 && x < 1.0; }}),
      declare(&Options::reference, {"reference", "--reference", "Preparation"},
              "The mean at which the tangent space is taken"),
      declare(&Options::method, {"method", "--method", "Model"}, ""),
      declare(&Options::family, {"family", "--family", "Model"}, ""),
      declare(&Options::background, {"background", "--background", "Model"},
              "Add a diffuse, ridge part to the structured one"),
      declare(&Options::solver, {"solver", "--solver", "Solver"},
              "The paper's ADMM is for reference"),
      declare(&Options::lambda_nuclear, {"lambda_nuclear", "--lambda-nuclear", "Model"},
              "Low-rank penalty; tuned if not given", penalty),
      declare(&Options::lambda_l1, {"lambda_l1", "--lambda-l1", "Model"},
              "Sparsity penalty; tuned if not given", penalty),
      declare(&Options::lambda_ridge, {"lambda_ridge", "--lambda-ridge", "Model"},
              "For ridge, elastic-net and a background; likewise", penalty),
      declare(&Options::weights, {"weights", "", "Model", ""},
              "Non-negative weights of the l1 penalty"),
      declare(&Options::standardize, {"standardize", "--no-standardize", "Model"},
              "Penalise edges in their own units"),
      declare(&Options::intercept, {"intercept", "--no-intercept", "Model"},
              "Fit no intercept, and do not centre edges"),
      declare(&Options::grid_nuclear, {"grid_nuclear", "--grid-nuclear", "Tuning"},
              "Nuclear penalties to try", penalty),
      declare(&Options::grid_l1, {"grid_l1", "--grid-l1", "Tuning"}, "l1 penalties to try",
              penalty),
      declare(&Options::cpm_threshold, {"cpm_threshold", "--cpm-threshold", "Tuning"},
              "CPM's limit on an edge's p-value, 0.01 by default; several are tuned", share),
      declare(&Options::grid_size, {"grid_size", "--grid-size", "Tuning"},
              "Values on each default axis, zero included", from_to(3, 200)),
      declare(&Options::grid_ratio, {"grid_ratio", "--grid-ratio", "Tuning"},
              "Smallest positive value over the largest", share),
      declare(&Options::search, {"search", "--search", "Tuning"},
              "Every cell, as a fit does by default, or those that lead to the best"),
      declare(&Options::folds, {"folds", "--folds", "Tuning"}, "Number of random folds",
              at_least(2)),
      declare(&Options::rule, {"rule", "--rule", "Tuning"},
              "The least error, or the simplest within a standard error"),
      declare(&Options::measure, {"measure", "--measure", "Tuning"},
              "The gaussian deviance is the squared error"),
      declare(&Options::tolerance, {"tolerance", "--tol", "Solver", "tol", "the tolerance"},
              "Relative duality gap of the final fit", share),
      declare(&Options::cv_tolerance,
              {"cv_tolerance", "--cv-tol", "Solver", "cv_tol", "the cross-validation tolerance"},
              "Gap of every cell; the best go further", share),
      declare(&Options::max_iterations, {"max_iterations", "--max-iterations", "Solver"},
              "Limit for one convex problem", at_least(1)),
      declare(&Options::seed, {"seed", "", "Options"}, "Seed of every random choice", any),
      declare(&Options::draws_version, {"draws_version", "", "Options"},
              "The rules for random folds and permutations", from_to(1, 4)),
      declare(&Options::threads, {"threads", "", "Options", ""},
              "0 is every core; results do not depend on it",
              {"0 (every core) or more", [](double x) { return x >= 0.0; }}),
  };
}

}  // namespace

std::span<const OptionField> option_fields() {
  static const std::vector<OptionField> fields = declare_options();
  return fields;
}

const OptionField& option_named(std::string_view name) {
  io::Names names;
  for (const OptionField& field : option_fields()) {
    if (field.name == name) return field;
    names.emplace_back(field.name);
  }
  throw InputError(message("there is no option ", io::in_quotes(name), "; the nearest is ",
                           io::in_quotes(io::nearest_name(names, name))));
}

}  // namespace spinnerfit
