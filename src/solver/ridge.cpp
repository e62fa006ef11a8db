#include "solver/ridge.hpp"

#include <cmath>

#include "linalg/lapack.hpp"
#include "linalg/row_matrix.hpp"

namespace spinnerfit {
namespace {

constexpr int most_ridge_iterations = 2000;

/// One penalty's iteration. Each step is Newton's, in the covariates, the preconditioned gradient
/// and the last step. For least squares that is the method of conjugate gradients.
class RidgeLane {
 public:
  RidgeLane(const Loss& loss, const Regression& null, Index count, const RidgeGoal& goal)
      : fit{Dense::Zero(count, loss.predictors), null.coefficients, 1.0, 0},
        loss_(loss),
        goal_(goal),
        eta_(null.eta),
        value_(null.loss),
        steps_(Dense::Zero(count * loss.predictors, 2)),
        columns_(with_basis(loss, Dense::Zero(loss.size(), 2))) {}

  /// The residual, were the covariates at their best.
  const Vector& theta() {
    loss_.derivatives(eta_, residual_, curvature_);
    theta_ = residual_;
    loss_.balance(theta_, curvature_);
    return theta_;
  }

  /// Takes F' theta. Unless the goal is met, leaves the direction to go in its place.
  bool goes_on(Eigen::Ref<Dense> correlation, const RidgeColumns& columns) {
    correlation -= goal_.ridge * fit.coefficients;
    fit.relative_gap =
        value_ > 0.0 ? correlation.squaredNorm() / (2.0 * goal_.ridge * value_) : 0.0;
    if (goal_.watch) goal_.watch(fit.relative_gap);
    if (!(fit.relative_gap > goal_.tolerance) || fit.iterations == most_ridge_iterations)
      return false;
    columns.precondition(correlation, goal_.ridge, curvature_.typical);
    steps_.col(0) = in_sequence(correlation);
    return true;
  }

  /// Takes F times that direction.
  void step(const Eigen::Ref<const Dense>& signal) {
    const Index first = loss_.basis.cols();
    const Index count = fit.iterations++ == 0 ? 1 : 2;
    columns_.col(first) = in_sequence(signal);
    for (Index k = 0; k < count; ++k) {
      const double size = std::sqrt(columns_.col(first + k).squaredNorm() +
                                    goal_.ridge * steps_.col(k).squaredNorm());
      columns_.col(first + k) /= std::max(size, 1e-300);
      steps_.col(k) /= std::max(size, 1e-300);
    }
    const auto columns = columns_.leftCols(first + count);
    const auto steps = steps_.leftCols(count);
    Vector descent = columns.transpose() * residual_;
    Dense hessian = gram(curvature_.root_times(columns), Form::transposed);
    for (Index k = 0; k < count; ++k) {
      descent[first + k] -= goal_.ridge * steps.col(k).dot(in_sequence(fit.coefficients));
      for (Index j = k; j < count; ++j)
        hessian(first + j, first + k) += goal_.ridge * steps.col(j).dot(steps.col(k));
    }
    Vector x = newton_step(std::move(hessian), descent);
    const Vector move = steps * x.tail(count);
    const Vector change = columns * x;
    const double length = search(move, change, descent.dot(x));
    columns_.col(first + 1) = (columns.rightCols(count) * x.tail(count)).eval();
    steps_.col(1) = move;
    eta_ += length * change;
    fit.covariates += length * x.head(first);
    Eigen::Map<Vector>(fit.coefficients.data(), move.size()) += length * move;
  }

  RidgeFit fit;

 private:
  /// The share of the step to take. It sets the objective there.
  double search(const Vector& move, const Vector& change, double decrease) {
    // So short a step is as good as its quadratic model, and too small for the objective to judge.
    if (loss_.is_least_squares() || change.cwiseAbs().maxCoeff() < 0.05) {
      value_ -= 0.5 * decrease;
      return 1.0;
    }
    for (double length = 1.0; length > 1e-15; length /= 2) {
      const double next =
          loss_.value(eta_ + length * change) +
          0.5 * goal_.ridge * (in_sequence(fit.coefficients) + length * move).squaredNorm();
      if (!(next <= value_ * (1.0 + 1e-13))) continue;
      value_ = next;
      return length;
    }
    return 0.0;
  }

  const Loss& loss_;
  const RidgeGoal& goal_;
  Vector eta_, residual_, theta_;
  Curvature curvature_;
  double value_;
  /// The new direction and the last step.
  Dense steps_;
  /// The covariates, and the signals of those two.
  Dense columns_;
};

/// Whether each subject's own class is its likeliest. The loss then falls for ever along eta.
bool classifies_all(const Loss& loss, const Vector& eta) {
  if (!loss.rules().has_classes()) return false;
  const Vector chances = view(loss.rules().expected(to_std(eta - loss.offset), loss.predictors));
  return (loss.likelihood->targets() - chances).cwiseAbs().maxCoeff() < 0.49;
}

RidgeFit fit_without_penalty(const Loss& loss, const Regression& null, const Dense& scores) {
  const Dense columns = for_each_contrast(scores, loss.predictors);
  const Index free = loss.subjects() * predictor_contrasts(loss.predictors).cols();
  const bool saturated =
      columns.cols() + loss.basis.cols() + (loss.rules().has_times() ? 1 : 0) >= free;
  if (saturated && loss.rules().outcome_kind() != OutcomeKind::counts) return {};
  Vector start = Vector::Zero(loss.basis.cols() + columns.cols());
  start.head(loss.basis.cols()) = null.coefficients;
  const Regression fit =
      regress(loss, Vector::Zero(loss.size()), with_basis(loss, columns), {}, start,
              [&](const Vector& eta) { return !null.separated && classifies_all(loss, eta); });
  if (fit.separated && !null.separated) return {};
  const Dense contrasts = predictor_contrasts(loss.predictors);
  const Eigen::Map<const Dense> by_contrast(fit.coefficients.data() + loss.basis.cols(),
                                            scores.cols(), contrasts.cols());
  return {product(by_contrast, Form::plain, contrasts, Form::transposed),
          fit.coefficients.head(loss.basis.cols())};
}

}  // namespace

std::vector<RidgeFit> fit_ridges(const Loss& loss, const Regression& null,
                                 const RidgeColumns& columns, const std::vector<RidgeGoal>& goals,
                                 Workers& workers) {
  std::vector<RidgeLane> lanes;
  lanes.reserve(goals.size());
  std::vector<RidgeLane*> running;
  for (const RidgeGoal& goal : goals)
    running.push_back(&lanes.emplace_back(loss, null, columns.count, goal));
  const Index each = loss.predictors;
  while (!running.empty()) {
    workers.checkpoint();
    Dense thetas(loss.subjects(), each * std::ssize(running));
    for (Index k = 0; k < std::ssize(running); ++k)
      std::copy_n(running[k]->theta().data(), loss.size(), thetas.col(k * each).data());
    Dense directions = columns.transposed_times(thetas);
    Index kept = 0;
    for (Index k = 0; k < std::ssize(running); ++k) {
      if (!running[k]->goes_on(directions.middleCols(k * each, each), columns)) continue;
      if (kept < k)
        directions.middleCols(kept * each, each) = directions.middleCols(k * each, each);
      running[kept++] = running[k];
    }
    running.resize(kept);
    if (kept == 0) break;
    const Dense signals = columns.times(directions.leftCols(kept * each));
    for (Index k = 0; k < kept; ++k) running[k]->step(signals.middleCols(k * each, each));
  }
  std::vector<RidgeFit> fits;
  for (RidgeLane& lane : lanes) fits.push_back(std::move(lane.fit));
  return fits;
}

std::vector<RidgeFit> fit_ridges(const Loss& loss, const Regression& null, const Dense& scores,
                                 const std::vector<RidgeGoal>& goals, Workers& workers) {
  const Vector squares = scores.colwise().squaredNorm();
  std::vector<RidgeFit> fits;
  if (loss.is_least_squares()) {
    const Vector along = scores.transpose() * loss.outcome;
    for (const RidgeGoal& goal : goals)
      fits.push_back({Vector(along.array() / (squares.array() + goal.ridge)), {}});
    return fits;
  }
  std::vector<RidgeGoal> positive = goals;
  std::erase_if(positive, [](const RidgeGoal& goal) { return goal.ridge == 0.0; });
  // BLAS would repack the scores for every product.
  RowMatrix rows(scores.cols(), scores.rows(), Precision::full);
  for (Index k = 0; k < scores.cols(); ++k) rows.set_row(k, scores.col(k));
  const RidgeColumns columns{
      scores.cols(),
      [&](const Dense& u) -> Dense {
        if (u.rows() == 0) return Dense::Zero(scores.rows(), u.cols());
        return as_columns(rows.transposed_times(in_sequence(u), workers), scores.rows());
      },
      [&](const Dense& theta) -> Dense {
        if (scores.cols() == 0) return Dense(0, theta.cols());
        return as_columns(rows.times(in_sequence(theta), workers), scores.cols());
      },
      [&](Eigen::Ref<Dense> gradient, double ridge, double curvature) {
        for (Index c = 0; c < gradient.cols(); ++c)
          gradient.col(c).array() /= ridge + curvature * squares.array();
      }};
  fits = fit_ridges(loss, null, columns, positive, workers);
  for (Index k = 0; k < std::ssize(goals); ++k) {
    if (goals[k].ridge == 0.0)
      fits.insert(fits.begin() + k, fit_without_penalty(loss, null, scores));
  }
  return fits;
}

Dense for_each_predictor(const Dense& columns, Index predictors) {
  Dense all = Dense::Zero(predictors * columns.rows(), predictors * columns.cols());
  for (Index c = 0; c < predictors; ++c)
    all.block(c * columns.rows(), c * columns.cols(), columns.rows(), columns.cols()) = columns;
  return all;
}

}  // namespace spinnerfit
