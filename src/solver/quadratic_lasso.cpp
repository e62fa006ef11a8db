#include "solver/quadratic_lasso.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "linalg/kernels.hpp"
#include "linalg/lapack.hpp"
#include "solver/active_set.hpp"

namespace spinnerfit {
namespace {

/// Solves (X'X + diag(ridge)) step = descent, through the smaller of the two Gram matrices.
std::optional<Vector> support_direction(const Dense& columns, const Vector& ridge, Vector descent) {
  if (columns.cols() <= columns.rows() || ridge.maxCoeff() == 0.0) {
    if (columns.cols() > 2 * columns.rows()) return std::nullopt;
    Dense hessian = gram(columns, Form::transposed);
    hessian.diagonal() += ridge + 1e-10 * hessian.diagonal();
    if (!solve_positive_definite(std::move(hessian), descent)) return std::nullopt;
    return descent;
  }
  // Woodbury's identity; unpenalised columns get a trace of the ridge.
  const Vector scales = ridge.cwiseMax(1e-6 * ridge.maxCoeff()).cwiseSqrt().cwiseInverse();
  const Dense scaled = columns * scales.asDiagonal();
  Dense kernel = gram(scaled, Form::plain);
  kernel.diagonal().array() += 1.0;
  descent.array() *= scales.array();
  Vector inner = scaled * descent;
  if (!solve_positive_definite(std::move(kernel), inner)) return std::nullopt;
  return scales.cwiseProduct(descent - scaled.transpose() * inner);
}

}  // namespace

int QuadraticLasso::minimize(Vector& x, Vector& residual, double accuracy, int most_sweeps,
                             Workers& workers) const {
  const Vector squares = columns.colwise().squaredNorm();
  // A linear system costs about as much as this many sweeps.
  const auto period = static_cast<int>(6 + std::min(columns.rows(), columns.cols()) / 16);
  int sweeps = 0;
  while (sweeps < most_sweeps) {
    ++sweeps;
    if (sweep(x, residual, squares) <= accuracy) break;
    if (sweeps % period != 0) continue;
    workers.checkpoint();
    // Pivots need the Gram matrix of all columns, and a support that the rows can determine.
    const bool few = x.size() <= std::min<Index>(4 * columns.rows(), 2000) && l1.maxCoeff() > 0.0 &&
                     (ridge.maxCoeff() == 0.0 || (x.array() != 0.0).count() <= columns.rows());
    few ? pivot(x, residual, accuracy) : step_on_support(x, residual);
  }
  return sweeps;
}

int QuadraticLasso::minimize_beside(Index count, Vector& x, Vector& residual, double accuracy,
                                    int most_sweeps, Workers& workers) const {
  if (count == 0) return minimize(x, residual, accuracy, most_sweeps, workers);
  // With S those columns, what is left is the same problem after (I + S S' / lambda)^-1/2.
  const double lambda = ridge[0];
  Dense rotation = gram(columns.leftCols(count), Form::transposed);
  Vector squares = rotation.diagonal();
  const double own = squares.squaredNorm();
  if (rotation.squaredNorm() - own > 1e-10 * own) {
    squares = diagonalize(rotation).cwiseMax(0.0);
  } else {
    rotation.setIdentity();
  }
  const Dense scores = product(columns.leftCols(count), Form::plain, rotation, Form::plain);
  Vector shares = squares;
  for (double& share : shares)
    share = 1.0 / (share + lambda + std::sqrt(lambda * (share + lambda)));
  const auto whitened = [&](const Dense& given) -> Dense {
    const Dense along = shares.asDiagonal() * product(scores, Form::transposed, given, Form::plain);
    return given - product(scores, Form::plain, along, Form::plain);
  };

  const Index rest = x.size() - count;
  residual += columns.leftCols(count) * x.head(count);
  Vector others = x.tail(rest);
  Vector misfit = whitened(residual);
  const int sweeps =
      QuadraticLasso{whitened(columns.rightCols(rest)), l1.tail(rest), ridge.tail(rest)}.minimize(
          others, misfit, accuracy, most_sweeps, workers);
  residual -= columns.rightCols(rest) * (others - x.tail(rest));
  x.tail(rest) = others;
  Vector along = scores.transpose() * residual;
  along.array() /= squares.array() + lambda;
  x.head(count) = rotation * along;
  residual -= scores * along;
  return sweeps;
}

double QuadraticLasso::sweep(Vector& x, Vector& residual, const Vector& squares) const {
  const kernels::Table<double>& kernel = kernels::fastest<double>();
  const double typical = l1.maxCoeff();
  double worst = 0.0;
  for (Index j = 0; j < x.size(); ++j) {
    if (!(squares[j] > 0.0)) continue;
    const double* const column = columns.col(j).data();
    const double pull = kernel.dot(column, residual.data(), residual.size()) + squares[j] * x[j];
    const double next = (pull - std::clamp(pull, -l1[j], l1[j])) / (squares[j] + ridge[j]);
    const double change = next - x[j];
    if (change == 0.0) continue;
    kernel.add_multiple(residual.data(), -change, column, residual.size());
    x[j] = next;
    if (typical == 0.0) continue;
    worst = std::max(worst,
                     std::abs(change) * (squares[j] + ridge[j]) / (l1[j] > 0.0 ? l1[j] : typical));
  }
  return worst;
}

void QuadraticLasso::pivot(Vector& x, Vector& residual, double accuracy) const {
  Dense hessian = gram(columns, Form::transposed);
  hessian.diagonal() += ridge;
  Vector next = x;
  ActiveSet(std::move(hessian), columns.transpose() * residual - ridge.cwiseProduct(x), l1, next)
      .pivot(accuracy, 2 * x.size());
  const Vector misfit = residual - columns * (next - x);
  if (objective(next, misfit) > objective(x, residual) * (1.0 + 1e-14)) return;
  x = next;
  residual = misfit;
}

double QuadraticLasso::objective(const Vector& x, const Vector& residual) const {
  return 0.5 * residual.squaredNorm() + l1.dot(x.cwiseAbs()) + 0.5 * ridge.dot(x.cwiseAbs2());
}

void QuadraticLasso::step_on_support(Vector& x, Vector& residual) const {
  std::vector<Index> support;
  for (Index j = 0; j < x.size(); ++j) {
    if (x[j] != 0.0) support.push_back(j);
  }
  if (support.empty()) return;
  const Dense active = columns(Eigen::all, support);
  const Vector from = x(support);
  const Vector active_l1 = l1(support);
  const Vector active_ridge = ridge(support);
  const std::optional<Vector> direction =
      support_direction(active, active_ridge,
                        active.transpose() * residual - active_l1.cwiseProduct(from.cwiseSign()) -
                            active_ridge.cwiseProduct(from));
  if (!direction) return;

  const QuadraticLasso part{active, active_l1, active_ridge};
  // Up to the first change of sign the step is sure to help; beyond it, it often does.
  const Eigen::ArrayXd reach = -from.array() / direction->array();
  const Eigen::ArrayXd crossings = (reach > 0.0 && active_l1.array() > 0.0).select(reach, 2.0);
  const double safe = std::min(crossings.minCoeff(), 1.0);
  const double before = part.objective(from, residual);
  for (int halvings = 0; halvings <= 8; ++halvings) {
    const double length = halvings == 8 ? safe : std::max(safe, std::ldexp(1.0, -halvings));
    const Vector to = (crossings <= length).select(0.0, from + length * *direction);
    const Vector misfit = residual - active * (to - from);
    if (part.objective(to, misfit) <= before) {
      x(support) = to;
      residual = misfit;
      return;
    }
    if (length == safe) return;
  }
}

}  // namespace spinnerfit
