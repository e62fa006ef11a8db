#include "model/options/checks.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <string_view>

#include "cohort/message.hpp"
#include "cohort/sample.hpp"
#include "model/training/response.hpp"
#include "solver/regression.hpp"

namespace spinnerfit {
namespace {

void check_length(std::string_view what, std::size_t length, const Cohort& cohort,
                  bool optional = true) {
  if (length == cohort.size() || (optional && length == 0)) return;
  throw InputError(message("there are ", cohort.size(), " matrices, but ", length, " ", what));
}

template <typename Allowed>
void check_values(std::string_view what, const std::vector<double>& values, std::string_view rule,
                  Allowed allowed) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::isfinite(values[i]) && std::abs(values[i]) < 1e100 && allowed(values[i])) continue;
    throw InputError(
        message("the ", what, " of subject ", i + 1, " is ", values[i], ", but it must be ", rule));
  }
}

void check_times(const Cohort& cohort, const Options& options) {
  if (!rules_of(options.family).has_times()) {
    if (cohort.events.empty() && cohort.strata.empty()) return;
    throw InputError(message(cohort.events.empty() ? "strata" : "events",
                             " are given, but only the cox family has them"));
  }
  if (cohort.events.empty())
    throw InputError("the cox family needs each subject's event status beside its time");
  check_length("event statuses", cohort.events.size(), cohort);
  check_values("event status", cohort.events, "1 for an event or 0 if censored",
               [](double status) { return status == 0.0 || status == 1.0; });
  check_length("strata", cohort.strata.size(), cohort);
}

void check_outcome(const Cohort& cohort, Family family) {
  check_length("outcomes", cohort.outcome.size(), cohort, false);
  const FamilyRules& rules = rules_of(family);
  check_values("outcome", cohort.outcome, rules.words().outcome_rule,
               [&](double y) { return rules.allows(y); });
}

void check_penalty_weights(const Layout& layout, const Matrix& weights) {
  if (weights.empty()) return;
  for (const double weight : weights.values()) {
    if (std::isfinite(weight) && weight >= 0.0) continue;
    throw InputError(
        message("the weights hold ", weight, ", but they must be finite and not negative"));
  }
  try {
    static_cast<void>(layout.pack(weights));
  } catch (const InputError& error) {
    throw InputError(message("the weights cannot be used: ", error.what()));
  }
}

/// Folds may lack a covariate's level or be separated by it, but the whole cohort may not.
void check_null_model(const Cohort& cohort, const Options& options) {
  const Sample sample = Sample(cohort).with_positive_weight();
  if (sample.size() < 2) {
    throw InputError(message("a fit needs at least 2 subjects of positive weight, but there are ",
                             sample.size()));
  }
  const FamilyRules& rules = rules_of(options.family);
  const bool constant =
      sample.outcome.minCoeff() == sample.outcome.maxCoeff() && !rules.has_times();
  if (constant && (options.intercept || rules.has_classes()) && sample.offset.isZero(0.0)) {
    throw InputError(
        message("the outcome is constant: it is ", sample.outcome[0], " for every subject"));
  }
  const Index predictors = rules.predictors(Sample(cohort));
  if (const std::string lack = rules.lack(sample, predictors, cohort.class_names); !lack.empty())
    throw InputError(sample.rows.size() < cohort.size() ? "among those of positive weight, " + lack
                                                        : lack);
  if (predictors > 1 && !sample.offset.isZero(0.0))
    throw InputError(
        "the multinomial family takes no offset, since one for all classes changes nothing");
  const CovariateBasis basis(sample, Vector::Ones(sample.size()), options.intercept);
  if (basis.columns().cols() >= sample.size()) {
    throw InputError(message("there are too few subjects (", sample.size(), ") for ",
                             sample.covariates.cols(), " covariates"));
  }
  if (!basis.dependence().empty())
    throw InputError("the covariates are collinear: " + basis.dependence());
  if (rules.is_least_squares()) return;

  const Response response(sample, options);
  const Regression null = refit_covariates(response.loss(), Vector::Zero(response.loss().size()));
  if (!null.separated) return;
  const Dense on_basis = response.on_basis(null.coefficients);
  Vector beta = Vector::Zero(sample.covariates.cols());
  for (Index c = 0; c < predictors; ++c)
    beta = beta.cwiseMax(basis.coefficients(on_basis.col(c)).tail(beta.size()).cwiseAbs());
  std::string named;
  for (Index j = 0; j < beta.size(); ++j) {
    const double range = sample.covariates.col(j).maxCoeff() - sample.covariates.col(j).minCoeff();
    if (std::abs(beta[j]) * range > 10.0)
      named += (named.empty() ? " (" : ", ") + sample.covariate_name(j);
  }
  throw InputError(message("separation: the covariates", named, named.empty() ? "" : ")",
                           " predict some subjects' outcomes perfectly, so their coefficients "
                           "would be infinite; leave them out, or merge rare levels"));
}

/// `set` is the cohort, or one of its further sets.
template <typename Set>
void check_matrices(const Set& set, const Cohort& cohort) {
  const Layout& layout = set.layout;
  const EdgeRows rows(set);
  if (layout.edges() == 0) {
    throw InputError(
        message("matrices of ", layout.rows(), " x ", layout.cols(), " have no edges"));
  }
  if (rows.cols() != layout.edges()) {
    throw InputError(message("each subject has ", rows.cols(), " edges, but matrices of ",
                             layout.rows(), " x ", layout.cols(), " have ", layout.edges()));
  }
  check_length("in this set", rows.rows(), cohort, false);
  if (!set.diagonals.empty() && (!layout.is_symmetric() || set.diagonals.rows() != cohort.size() ||
                                 set.diagonals.cols() != layout.rows())) {
    throw InputError(
        message("the diagonals are ", set.diagonals.rows(), " x ", set.diagonals.cols(),
                ", but they need symmetric matrices, a row a subject and a column a region"));
  }
  std::vector<double> values(rows.cols());
  for (std::size_t i = 0; i < cohort.size(); ++i) {
    rows.read(i, values);
    const auto edges = view(values);
    if ((edges.array().abs() > 1e100).count() > 0) {
      throw InputError(
          message("the matrix of subject ", i + 1, " has a value that is infinite or above 1e100"));
    }
    if (edges.array().isNaN().all()) {
      throw InputError(message("every edge of subject ", i + 1, " is missing; leave it out"));
    }
  }
}

void check_further_sets(const Cohort& cohort) {
  std::set<std::string> names;
  for (const MatrixSet& set : cohort.also) {
    if (set.name.empty()) throw InputError("a further set of matrices has no name");
    if (!names.insert(set.name).second)
      throw InputError(message("two sets of matrices are named '", set.name, "'"));
    try {
      check_matrices(set, cohort);
    } catch (const InputError& error) {
      throw InputError(message("in the matrices '", set.name, "': ", error.what()));
    }
  }
}

}  // namespace

void check_predictors(const Cohort& cohort) {
  if (cohort.single_edges.values && !cohort.edges.empty())
    throw InputError("edges and single_edges are both given; give one of them");
  check_matrices(cohort, cohort);
  check_further_sets(cohort);
  check_length("sites", cohort.sites.size(), cohort);
  if (!cohort.covariates.empty())
    check_length("rows of covariates", cohort.covariates.rows(), cohort);
  const std::size_t names = cohort.covariate_names.size();
  if (names != 0 && names != cohort.covariates.cols()) {
    throw InputError(message("there are ", cohort.covariates.cols(), " covariates, but ", names,
                             " names for them"));
  }
  for (std::size_t i = 0; i < cohort.covariates.rows(); ++i) {
    if ((view(cohort.covariates.row(i)).array().abs() < 1e100).all()) continue;
    throw InputError(
        message("a covariate of subject ", i + 1, " is missing, infinite or above 1e100"));
  }
  check_length("offsets", cohort.offset.size(), cohort);
  check_values("offset", cohort.offset, "finite", [](double) { return true; });
}

void check_for_fit(const Cohort& cohort, const Options& options) {
  validate(options);
  check_predictors(cohort);
  check_outcome(cohort, options.family);
  check_times(cohort, options);
  check_length("case weights", cohort.case_weights.size(), cohort);
  check_values("case weight", cohort.case_weights, "finite and not negative",
               [](double w) { return w >= 0.0; });
  check_length("group labels", cohort.groups.size(), cohort);
  check_length("fold labels", cohort.folds.size(), cohort);
  check_penalty_weights(cohort.layout, options.weights);
  check_null_model(cohort, options);
}

}  // namespace spinnerfit
