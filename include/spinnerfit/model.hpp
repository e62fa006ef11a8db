#pragma once

#include <map>
#include <string>
#include <vector>

#include "spinnerfit/cohort.hpp"
#include "spinnerfit/layout.hpp"
#include "spinnerfit/matrix.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

/// What a step of preparation, such as tangent space or ComBat, learnt from the training subjects.
struct LearntStep {
  std::string kind;
  std::map<std::string, Matrix> values;
  std::vector<std::string> labels{};

  bool operator==(const LearntStep&) const = default;
};

/// A further <A, B> of a linear predictor, with fields that mean what a model's do.
struct Term {
  /// The name of one of the cohort's `also`, or empty for its own matrices.
  std::string matrices;
  std::vector<LearntStep> steps;
  Layout layout;
  Matrix coefficients;
  std::vector<double> edge_means;
};

/// Breslow's estimate in one stratum, for a subject whose relative risk is 1.
struct BaselineHazard {
  /// Empty if there are no strata.
  std::string stratum;
  /// Rising: the times of the events, and then the end of the follow-up if that is later.
  std::vector<double> times;
  std::vector<double> cumulative;

  bool operator==(const BaselineHazard&) const = default;
};

/// All that prediction needs. The linear predictor is intercept + <A, B> + x'beta + offset, where
/// <A, B> sums over the full matrix, so that each edge of a symmetric matrix counts twice.
///
/// The multinomial family has a predictor for each class. Its matrices of coefficients then stand
/// one below another, and in any list the values of one class follow those of the last.
struct Model {
  Layout layout;
  Family family = Family::gaussian;
  /// B in the input's units. If symmetric, its diagonal is zero.
  Matrix coefficients;
  /// The training mean of each packed edge, which stands in for a missing value.
  std::vector<double> edge_means;
  double intercept = 0.0;
  std::vector<double> covariate_coefficients;
  /// What turns a subject's matrix into A, in order. B and the means are in the units of the
  /// result.
  std::vector<LearntStep> steps{};
  /// What the other members of a stack add.
  std::vector<Term> terms{};
  /// The least and the largest root mean square of a training subject's edges, as they were given.
  /// Empty if unknown.
  std::vector<double> input_range{};
  /// For the multinomial family, in place of `intercept`.
  std::vector<double> class_intercepts{};
  /// For the Cox family, whose intercept gives the average training subject a relative risk of 1.
  std::vector<BaselineHazard> hazards{};

  [[nodiscard]] std::size_t n_predictors() const {
    return class_intercepts.empty() ? 1 : class_intercepts.size();
  }
};

/// The expected outcome of each subject: a probability for the binomial family, a relative risk for
/// Cox's, and for the multinomial all subjects' probabilities, class by class. Reads only the
/// cohort's matrices, covariates, offset and sites.
std::vector<double> predict(const Model& model, const Cohort& cohort);

/// For the Cox family: each subject's chance, in a row, of having no event up to each time. Beyond
/// the end of the training subjects' follow-up it is NaN. Also reads the cohort's strata.
Matrix predict_survival(const Model& model, const Cohort& cohort, const std::vector<double>& times);

/// Whole sentences on subjects who are unlike those that the model learnt from: matrices on another
/// scale, or a new site. Throws InputError where `predict` would.
std::vector<std::string> prediction_warnings(const Model& model, const Cohort& cohort);

}  // namespace spinnerfit
