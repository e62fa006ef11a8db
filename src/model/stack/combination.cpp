#include "model/stack/combination.hpp"
#include <algorithm>
#include <cmath>
#include <utility>
#include "linalg/lapack.hpp"
#include "model/diagnostics/held_out_gain.hpp"
#include "model/predict/predict.hpp"
#include "model/training/baseline.hpp"
#include "model/training/training_set.hpp"
#include "model/tuning/scores.hpp"
#include "model/tuning/site_levels.hpp"
#include "solver/regression.hpp"

namespace spinnerfit {
namespace {

/// Minimises x'Hx / 2 - g'x over x >= 0, by coordinates.
Vector least_non_negative(const Dense& hessian, const Vector& gradient) {
  Vector x = Vector::Zero(gradient.size());
  for (int sweep = 0; sweep < 10000; ++sweep) {
    double moved = 0.0;
    for (Index k = 0; k < x.size(); ++k) {
      const double next =
          std::max(0.0, x[k] + (gradient[k] - hessian.col(k).dot(x)) / hessian(k, k));
      moved = std::max(moved, std::abs(next - x[k]));
      x[k] = next;
    }
    if (moved < 1e-12) break;
  }
  return x;
}

/// The covariates of the working problem, as a weighted projection.
struct CovariateProjection {
  CovariateProjection(const Sample& working, bool intercept)
      : factors((working.weights / working.weights.mean()).cwiseSqrt()),
        basis(working, factors, intercept) {}

  /// These take all subjects' values for each predictor in turn, and give a column for each.
  [[nodiscard]] Dense along(const Vector& values) const {
    return product(basis.columns(), Form::transposed,
                   factors.asDiagonal() * as_columns(values, factors.size()), Form::plain);
  }
  [[nodiscard]] Vector rest(const Vector& values) const {
    Dense left = factors.asDiagonal() * as_columns(values, factors.size()) -
                 product(basis.columns(), Form::plain, along(values), Form::plain);
    if (left.cols() > 1) left.colwise() -= Vector(left.rowwise().mean());
    return in_sequence(left);
  }
  [[nodiscard]] Dense coefficients(const Dense& on_basis) const {
    Dense all(basis.coefficients(on_basis.col(0)).size(), on_basis.cols());
    for (Index c = 0; c < all.cols(); ++c) all.col(c) = basis.coefficients(on_basis.col(c));
    return all;
  }

  Vector factors;
  CovariateBasis basis;
};

/// Members predict much alike, so least squares would hand the weight to one of them by luck. A
/// prior holds the standardised weights near their prior shares' proportions, and more loosely
/// their sum near that of an average of the members.
Vector member_weights(const std::vector<Member>& members, const Working& working,
                      const CovariateProjection& covariates, const SiteLevels& sites) {
  const auto rest = [&](const Vector& values) {
    return covariates.rest(sites.centred(values, working.sample.weights));
  };
  const Vector outcome = rest(in_sequence(working.outcomes));
  Vector weights = Vector::Zero(std::ssize(members));
  std::vector<Index> used;
  Dense columns(outcome.size(), weights.size());
  for (Index k = 0; k < weights.size(); ++k) {
    const Vector column = rest(members[k].held_out);
    if (!(column.norm() > 1e-6 * outcome.norm()) || !(outcome.norm() > 0.0) ||
        members[k].signal.isZero(0.0))
      continue;
    weights[k] = outcome.norm() / column.norm();
    columns.col(std::ssize(used)) = column / column.norm();
    used.push_back(k);
  }
  if (used.empty()) return weights;
  const Index count = std::ssize(used);
  const Dense standardized = columns.leftCols(count);
  Dense hessian = product(standardized, Form::transposed, standardized, Form::plain);
  Vector gradient = standardized.transpose() * outcome / outcome.norm();
  const auto subjects = static_cast<double>((working.sample.weights.array() > 0.0).count() *
                                            std::max<Index>(working.outcomes.cols() - 1, 1));
  Vector shares(count);
  double average = 0.0;
  for (Index k = 0; k < count; ++k) {
    const Member& member = members[used[k]];
    gradient[k] -= member.optimism / std::sqrt(subjects);
    shares[k] = member.prior_share;
    average += member.prior_share / weights[used[k]];
  }
  average /= shares.sum();
  shares.normalize();
  const double explained =
      std::clamp(gradient.dot(least_non_negative(hessian, gradient)), 0.0, 1.0);
  const double noise = (1.0 - explained) / subjects;
  // Weights that sum to a small correlation cannot differ by much.
  const double on_spread = std::pow(std::clamp(std::sqrt(explained) / 7.0, 0.03, 0.1), -2);
  constexpr double on_sum = 50.0;
  for (Index k = 0; k < count; ++k) {
    for (Index j = 0; j < count; ++j)
      hessian(j, k) +=
          noise * (on_sum + on_spread * ((j == k ? 1.0 : 0.0) - shares[j] * shares[k]));
    gradient[k] += noise * on_sum * average;
  }
  const Vector found = least_non_negative(hessian, gradient);
  for (Index k = 0; k < count; ++k) weights[used[k]] *= found[k];
  return weights;
}

/// The intercept and the covariates' coefficients beside a held-out signal, and the factor on it.
std::pair<Dense, double> calibrate(const Sample& sample, const Options& options,
                                   const Vector& signal, const CovariateProjection& covariates) {
  if (rules_of(options.family).is_least_squares()) {
    return {covariates.coefficients(covariates.along(sample.outcome - sample.offset - signal)),
            1.0};
  }
  const Dense columns = covariates.basis.apply(sample.covariates);
  const Index free =
      columns.cols() - (rules_of(options.family).has_times() ? covariates.basis.levels() : 0);
  Outcomes scaled = sample;
  scaled.weights /= sample.weights.mean();
  const Loss loss = Loss::of(options.family, scaled, sample.offset, columns.rightCols(free));
  const Index count = loss.basis.cols();
  // A Newton step's factor of 1 is the start, and a weak prior keeps separated classes finite.
  Vector ridge = Vector::Zero(count + 1);
  ridge[count] = 0.1;
  Vector start = Vector::Zero(count + 1);
  const Dense baseline =
      covariates.along(baseline_predictor(sample, sample, options) - loss.offset);
  start.head(count) = in_sequence(product(baseline.bottomRows(free), Form::plain,
                                          predictor_contrasts(loss.predictors), Form::plain));
  const Regression fit = regress(loss, signal, with_basis(loss, signal), ridge, start);
  return {covariates.coefficients(
              by_predictor(fit.coefficients.head(count), columns.cols(), loss.predictors)),
          std::max(0.0, 1.0 + fit.coefficients[count])};
}

void scale_matrix(Matrix& matrix, double factor) {
  // Adding zero turns -0 into 0.
  for (double& value : matrix.values()) value = factor * value + 0.0;
}

/// The first member's matrices stay the model's own, and the others' become terms.
void add_weighted(Fit& fit, Member& member, bool first) {
  const double weight = member.description.weight;
  fit.members.push_back(member.description);
  if (first) {
    scale_matrix(fit.model.coefficients, weight);
    scale_matrix(fit.background, weight);
    return;
  }
  if (weight == 0.0) return;
  Model& part = member.fit.model;
  scale_matrix(part.coefficients, weight);
  fit.model.terms.push_back({member.description.matrices, std::move(part.steps), part.layout,
                             std::move(part.coefficients), std::move(part.edge_means)});
  if (member.fit.status == Status::converged) return;
  fit.status = member.fit.status;
  fit.relative_gap = std::max(fit.relative_gap, member.fit.relative_gap);
  fit.warnings.push_back("The fit to the matrices '" + member.description.matrices +
                         "' did not converge.");
}

}  // namespace

Member combine(std::vector<Member> members, const Sample& sample, const Options& options) {
  Member whole{{},
               std::move(members.front().fit),
               Vector::Zero(members.front().signal.size()),
               Vector::Zero(members.front().signal.size()),
               members.front().prepared};
  Fit& fit = whole.fit;
  const Working working = working_problem(sample, options);
  const CovariateProjection covariates(working.sample, options.intercept);
  const SiteLevels sites(sample, options);
  const Vector weights = member_weights(members, working, covariates, sites);
  for (Index k = 0; k < weights.size(); ++k) whole.held_out += weights[k] * members[k].held_out;
  const Vector within = sites.centred(whole.held_out, working.sample.weights);
  const Vector explained = in_sequence(product(covariates.basis.apply(sample.covariates),
                                               Form::plain, covariates.along(within), Form::plain));
  const auto [fixed, factor] = calibrate(sample, options, within - explained, covariates);
  whole.held_out *= factor;

  const std::vector<int>& labels = fit.tuning->folds;
  const Folds folds{labels, *std::max_element(labels.begin(), labels.end()) + 1};
  const Vector baseline = held_out_baseline(sample, folds, options);
  for (Index k = 0; k < weights.size(); ++k) {
    Member& member = members[k];
    member.description.weight = factor * weights[k];
    member.description.error =
        score_folds(sample, folds, baseline + member.held_out, options).error;
    whole.signal += member.description.weight * member.signal;
    add_weighted(fit, member, k == 0);
  }
  // The held-out parts were free of the covariates, which the matrices' signal is not.
  set_fixed_coefficients(fit.model,
                         fixed - covariates.coefficients(covariates.along(whole.signal)));

  const Vector eta = baseline + whole.held_out;
  const HeldOutGain first = *fit.gain;
  fit.gain = held_out_gain(sample, options, eta, baseline);
  fit.gain->within_noise |= first.within_noise && fit.n_edges > 0;
  fit.gain->structured = first.structured;
  fit.gain->background = first.background;
  fit.tuning->alternative.reset();
  fit.tuning->held_out = expected_outcomes(fit.model, eta);
  return whole;
}

}  // namespace spinnerfit
