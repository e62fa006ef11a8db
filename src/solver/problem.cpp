#include "solver/problem.hpp"

#include <algorithm>
#include <utility>

#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

/// |y - A b|^2 = |Q'y - S V' b|^2 + a constant.
Problem compressed(const Problem& problem) {
  const Eigenpairs pairs = edge_eigenpairs(problem.design);
  const Vector singular = pairs.values.cwiseSqrt();
  Vector correlation = Vector::Zero(problem.design.cols());
  for (Index i = 0; i < problem.design.rows(); ++i)
    correlation += problem.loss.outcome[i] * problem.design.row(i);
  const Vector outcome = (pairs.vectors.transpose() * correlation).cwiseQuotient(singular);
  RowMatrix design(singular.size(), problem.design.cols(), problem.design.precision());
  for (Index k = 0; k < singular.size(); ++k) design.set_row(k, singular[k] * pairs.vectors.col(k));
  const double rest = std::max(0.0, problem.null.loss - 0.5 * outcome.squaredNorm());
  Problem result(problem.layout, std::move(design), Loss::least_squares(outcome, rest));
  result.spectrum =
      std::make_shared<Spectrum>(Spectrum{multiplicity(problem.layout) * pairs.values, {}});
  return result;
}

}  // namespace

Problem::Problem(Layout edges, RowMatrix rows, Loss outcome)
    : layout(edges),
      design(std::move(rows)),
      loss(std::move(outcome)),
      null(refit_covariates(loss, Vector::Zero(loss.size()))) {}

void Problem::factorize(Workers& workers, bool exactly) {
  if (!exactly && calls_for_sketch(design.rows(), design.cols())) {
    if (!spectrum) spectrum = std::make_shared<Spectrum>(sketch_spectrum(layout, design, workers));
    return;
  }
  const bool tall = design.rows() > design.cols();
  if (tall && loss.is_least_squares()) *this = compressed(*this);
  if (!spectrum || (exactly && spectrum->is_sketch()))
    spectrum = std::make_shared<Spectrum>(kernel_spectrum(layout, design));
}

void Problem::compute_in(Precision precision) {
  design.compute_in(precision);
  if (!spectrum) return;
  Spectrum own = *std::exchange(spectrum, nullptr);
  own.vectors.compute_in(precision);
  spectrum = std::make_shared<Spectrum>(std::move(own));
}

Vector Problem::signal(const Vector& coefficients, Workers& workers) const {
  return multiplicity(layout) * design.times(coefficients, workers, packed_size(layout));
}

Vector Problem::column(Index entry) const {
  const Index each = packed_size(layout);
  Vector signal = Vector::Zero(loss.size());
  signal.segment(entry / each * design.rows(), design.rows()) =
      multiplicity(layout) * design.column(entry % each);
  return signal;
}

Vector Problem::correlation(const Vector& theta, Workers& workers) const {
  if (theta.size() == 0) return Vector::Zero(size());
  return design.transposed_times(theta, workers, packed_size(layout));
}

double Problem::rounding_allowance() const {
  if (design.precision() == Precision::full) return 0.0;
  return design.precision() == Precision::single ? 1e-5 : 1e-7;
}

Vector Solution::total() const {
  Vector sum = coefficients;
  if (background.size() > 0) sum += background;
  return sum;
}

void Solution::certify(double bound, double tolerance) {
  lower_bound = std::clamp(bound, 0.0, objective);
  relative_gap = objective > 0.0 ? (objective - lower_bound) / objective : 0.0;
  converged = relative_gap <= tolerance;
}

double penalty_value(const Layout& layout, const Request& request, const Vector& coefficients,
                     double nuclear_norm) {
  const Penalties& lambda = request.penalties;
  return lambda.nuclear * nuclear_norm +
         lambda.l1 * full_sum(layout, request.weights->cwiseProduct(coefficients.cwiseAbs())) +
         0.5 * lambda.ridge * full_sum(layout, coefficients.cwiseAbs2());
}

Solution evaluate(const Problem& problem, const Request& request, Vector coefficients,
                  Workers& workers, Vector background) {
  Solution solution;
  solution.coefficients = std::move(coefficients);
  solution.background = std::move(background);
  Regression fit = refit_covariates(problem.loss, problem.signal(solution.total(), workers),
                                    problem.null.coefficients);
  const double nuclear_norm = request.penalties.nuclear > 0.0
                                  ? singular_values(problem.layout, solution.coefficients).sum()
                                  : 0.0;
  solution.objective =
      fit.loss + penalty_value(problem.layout, request, solution.coefficients, nuclear_norm);
  if (solution.background.size() > 0) {
    solution.objective +=
        0.5 * request.background * full_sum(problem.layout, solution.background.cwiseAbs2());
  }
  solution.covariates = std::move(fit.coefficients);
  return solution;
}

}  // namespace spinnerfit
