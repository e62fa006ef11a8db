// Connectome-based predictive modelling: the edges whose correlation with the outcome, given the
// covariates, has a two-sided p below a threshold are summed by sign, and the outcome is regressed
// on the two sums. The objective and its bound are those of that regression.

#include "linalg/student.hpp"
#include "model/methods/method.hpp"
#include "model/tuning/grid.hpp"
#include "solver/certificate.hpp"

namespace spinnerfit {
namespace {

/// That of the t whose two-sided p-value is the `level`.
double critical_squared_correlation(double degrees_of_freedom, double level) {
  if (degrees_of_freedom < 1.0) return 2.0;
  const double t = Student(degrees_of_freedom).height(level / 2.0);
  return t * t / (t * t + degrees_of_freedom);
}

/// The positive and the negative edges of each predictor's matrix, in packed columns.
Dense selected_edges(const TrainingSet& training, const Problem& problem, double threshold,
                     Workers& workers) {
  const Index subjects = problem.loss.subjects();
  const Index size = packed_size(problem.layout);
  const Vector all = problem.correlation(problem.null.residual, workers);
  Eigen::ArrayXd squares = Eigen::ArrayXd::Zero(size);
  for (Index i = 0; i < subjects; ++i)
    squares.head(problem.design.cols()) += problem.design.row(i).array().square();
  const double critical = critical_squared_correlation(
      static_cast<double>(subjects - training.covariate_rank() - 1), threshold);
  Dense masks = Dense::Zero(all.size(), 2 * problem.loss.predictors);
  for (Index c = 0; c < problem.loss.predictors; ++c) {
    const Eigen::ArrayXd products = all.segment(c * size, size);
    const double residual = problem.null.residual.segment(c * subjects, subjects).squaredNorm();
    // An edge that the covariates explain is left with nothing but rounding.
    const auto selected = products.square() > critical * residual * squares && squares > 1e-20;
    masks.col(2 * c).segment(c * size, size) = (selected && products > 0.0).cast<double>();
    masks.col(2 * c + 1).segment(c * size, size) = (selected && products < 0.0).cast<double>();
  }
  return masks;
}

Solution fit_cpm(const TrainingSet& training, const Problem& problem, double threshold,
                 double tolerance, Workers& workers) {
  const Index n = problem.loss.size();
  Dense masks = selected_edges(training, problem, threshold, workers);
  const Index count = masks.cols();
  Dense sums(n, count);
  for (Index k = 0; k < count; ++k) {
    // Columns of length 1 keep the regression well scaled.
    sums.col(k) = problem.signal(masks.col(k), workers);
    const double length = sums.col(k).norm();
    if (length == 0.0) continue;
    sums.col(k) /= length;
    masks.col(k) /= length;
  }
  // The sums were chosen to fit, and often separate two classes. A trace of ridge keeps them
  // finite. Several classes always get it, since their sums may repeat each other.
  Vector ridge = Vector::Zero(problem.loss.basis.cols() + count);
  const Dense columns = with_basis(problem.loss, sums);
  Regression fit;
  if (problem.loss.predictors == 1) fit = regress(problem.loss, Vector::Zero(n), columns);
  if (problem.loss.predictors > 1 || (fit.separated && !problem.null.separated)) {
    ridge.tail(count).setConstant(1e-3);
    fit = regress(problem.loss, Vector::Zero(n), columns, ridge);
  }

  Solution solution;
  solution.coefficients = masks * fit.coefficients.tail(count);
  solution.covariates = fit.coefficients.head(problem.loss.basis.cols());
  solution.iterations = fit.iterations;
  const double strength = ridge.tail(1)[0];
  solution.objective = fit.loss + 0.5 * strength * fit.coefficients.tail(count).squaredNorm();
  const double excess =
      strength > 0.0 ? (sums.transpose() * fit.residual).squaredNorm() / (2 * strength) : 0.0;
  solution.certify(shrunk_bound(problem, fit.residual, 1.0) - excess, tolerance);
  return solution;
}

Grid threshold_grid(Axes& axes) {
  Axis falling = axes.options.cpm_threshold.empty() ? Axis{0.01} : axes.options.cpm_threshold;
  std::sort(falling.begin(), falling.end(), std::greater<>());
  falling.erase(std::unique(falling.begin(), falling.end()), falling.end());
  Grid grid = cross({0.0}, falling, [](double, double) { return Penalties{}; });
  for (std::size_t cell = 0; cell < falling.size(); ++cell)
    grid.strengths[cell] = falling.back() / falling[cell];
  grid.thresholds = falling;
  return grid;
}

}  // namespace

extern const MethodRules cpm_method{
    .name = "cpm",
    .title = "CPM",
    .estimator =
        "was connectome-based predictive modelling: edges whose correlation with the outcome had a "
        "p-value below a threshold were summed by sign, and the outcome was regressed on the two "
        "sums; the "
        "correlations were adjusted for any covariates",
    .why_empty = "The model is empty: no edge's correlation with the outcome has p < ",
    .thresholds = true,
    .closed_form = true,
    .candidates = threshold_grid,
    .solve = fit_cpm,
};

}  // namespace spinnerfit
