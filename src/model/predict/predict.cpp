#include "model/predict/predict.hpp"
#include <utility>
#include "cohort/message.hpp"
#include "families/family.hpp"
#include "linalg/packed.hpp"
#include "model/options/checks.hpp"
#include "model/predict/fit_parts.hpp"
#include "model/predict/input_scale.hpp"
#include "prepare/preparation.hpp"

namespace spinnerfit {
namespace {

/// `part` is the model or one of its terms.
template <typename Part>
void check_suits(const Part& part, const Layout& layout, const std::string& set,
                 std::size_t predictors) {
  const std::string which = set.empty() ? "" : message(" '", set, "'");
  if (layout != part.layout) {
    const auto describe = [](const Layout& of) {
      return message(of.is_symmetric() ? "symmetric " : "general ", of.rows(), " x ", of.cols());
    };
    throw InputError(message("the matrices", which, " are ", describe(layout),
                             ", but the model's are ", describe(part.layout)));
  }
  if (part.coefficients.rows() != predictors * layout.rows() ||
      part.coefficients.cols() != layout.cols()) {
    throw InputError(message("the model's coefficients are ", part.coefficients.rows(), " x ",
                             part.coefficients.cols(), ", but ", predictors * layout.rows(), " x ",
                             layout.cols(), " are needed"));
  }
  if (part.edge_means.size() != layout.edges()) {
    throw InputError(message("the model has ", part.edge_means.size(), " means for its ",
                             layout.edges(), " edges"));
  }
}

/// Nothing if there is no subject.
std::optional<Sample> subjects_for(const Model& model, const Cohort& cohort) {
  check_suits(model, cohort.layout, "", model.n_predictors());
  if (cohort.size() == 0) return std::nullopt;
  check_predictors(cohort);
  if (cohort.covariates.cols() * model.n_predictors() != model.covariate_coefficients.size()) {
    throw InputError(message("there are ", cohort.covariates.cols(),
                             " covariates, but the model has ",
                             model.covariate_coefficients.size() / model.n_predictors()));
  }
  Sample subjects(cohort);
  for (const Term& term : model.terms)
    check_suits(term, subjects.with_set(term.matrices).layout(), term.matrices,
                model.n_predictors());
  return subjects;
}

}  // namespace

Vector matrix_signal(const Matrix& coefficients, const std::vector<double>& edge_means,
                     const Sample& prepared) {
  const Layout& layout = prepared.layout();
  std::vector<Vector> packed;
  for (std::size_t c = 0; c * layout.rows() < coefficients.rows(); ++c)
    packed.emplace_back(multiplicity(layout) *
                        view(layout.pack(matrix_of_class(coefficients, layout, c))));
  Vector signal(prepared.size() * std::ssize(packed));
  Vector edges(edge_count(layout));
  for (Index i = 0; i < prepared.size(); ++i) {
    prepared.read_edges(i, edges);
    for (Index c = 0; c < std::ssize(packed); ++c)
      signal[c * prepared.size() + i] =
          edges.array().isNaN().select(view(edge_means), edges).dot(packed[c]);
  }
  return signal;
}

Vector with_covariates(const Model& model, const Sample& subjects, const Vector& signal) {
  const Index n = subjects.size();
  const Index count = subjects.covariates.cols();
  Vector eta(signal.size());
  for (Index c = 0; c * n < eta.size(); ++c) {
    const Vector slopes = view(model.covariate_coefficients).segment(c * count, count);
    const Vector fixed = subjects.offset + subjects.covariates * slopes;
    const double intercept =
        model.class_intercepts.empty() ? model.intercept : model.class_intercepts[c];
    for (Index i = 0; i < n; ++i) eta[c * n + i] = fixed[i] + (intercept + signal[c * n + i]);
  }
  return eta;
}

Vector linear_predictor(const Model& model, const Sample& subjects, Workers& workers) {
  Vector signal = matrix_signal(model.coefficients, model.edge_means,
                                apply_steps(model.steps, subjects, workers));
  for (const Term& term : model.terms) {
    signal += matrix_signal(term.coefficients, term.edge_means,
                            apply_steps(term.steps, subjects.with_set(term.matrices), workers));
  }
  return with_covariates(model, subjects, signal);
}

std::vector<double> expected_outcomes(const Model& model, const Vector& eta) {
  return rules_of(model.family).expected(to_std(eta), static_cast<Index>(model.n_predictors()));
}

bool is_empty(const Model& model) {
  return model.terms.empty() && view(model.coefficients.values()).isZero(0.0);
}

std::vector<double> predict(const Model& model, const Cohort& cohort) {
  const std::optional<Sample> subjects = subjects_for(model, cohort);
  if (!subjects) return {};
  Workers workers(1);
  return expected_outcomes(model, linear_predictor(model, *subjects, workers));
}

std::vector<std::string> prediction_warnings(const Model& model, const Cohort& cohort) {
  const std::optional<Sample> subjects = subjects_for(model, cohort);
  if (!subjects) return {};
  const SerialBlas serial;
  std::vector<std::string> warnings = step_warnings(model.steps, *subjects);
  if (std::optional<std::string> warning = scale_warning(model, *subjects))
    warnings.push_back(std::move(*warning));
  return warnings;
}

}  // namespace spinnerfit
