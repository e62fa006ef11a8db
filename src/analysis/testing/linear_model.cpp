#include "analysis/testing/linear_model.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linalg/lapack.hpp"
#include "linalg/parallel.hpp"

namespace spinnerfit {
namespace {

/// Keeps t finite when an edge equals the outcome.
constexpr double least_unexplained = 1e-7;

/// Some edges in columns, less their means, with 0 where they are missing or constant.
Dense centred_edges(const Sample& sample, Index first, Index count) {
  Dense edges(sample.size(), count);
  Vector part(count);
  for (Index i = 0; i < sample.size(); ++i) {
    sample.read_edges(i, part, first);
    edges.row(i) = part;
  }
  for (Index edge = 0; edge < count; ++edge) {
    auto column = edges.col(edge);
    double mean = column.mean();
    if (std::isnan(mean)) {
      double sum = 0.0;
      double known = 0.0;
      for (const double value : column) {
        sum += std::isnan(value) ? 0.0 : value;
        known += std::isnan(value) ? 0.0 : 1.0;
      }
      mean = sum / std::max(known, 1.0);
      for (double& value : column) value = std::isnan(value) ? mean : value;
    }
    column.array() -= mean;
    if (column.cwiseAbs().maxCoeff() <= 1e-12 * std::abs(mean)) column.setZero();
  }
  return edges;
}

}  // namespace

Adjustment::Adjustment(const Dense& columns, Vector roots)
    : roots_(std::move(roots)), basis_(columns.rows(), 0) {
  for (Index j = 0; j < columns.cols(); ++j) {
    const Vector direction = contrast(columns.col(j));
    if (direction.isZero(0.0)) continue;
    basis_.conservativeResize(Eigen::NoChange, basis_.cols() + 1);
    basis_.col(basis_.cols() - 1) = direction;
  }
}

Vector Adjustment::freedom() const { return 1.0 - basis_.rowwise().squaredNorm().array(); }

Vector Adjustment::residual(const Vector& values) const {
  Vector rest = roots_.cwiseProduct(values);
  // The second pass removes what rounding left of the first.
  for (int pass = 0; pass < 2; ++pass) {
    const Vector along = basis_.transpose() * rest;
    rest.noalias() -= basis_ * along;
  }
  return rest;
}

Vector Adjustment::contrast(const Vector& outcome) const {
  const Vector rest = residual(outcome);
  const double length = rest.norm();
  return rest * (length > 1e-10 * outcome.norm() ? 1.0 / length : 0.0);
}

double t_of_correlation(double correlation, Index degrees_of_freedom) {
  return correlation * std::sqrt(static_cast<double>(degrees_of_freedom) /
                                 std::max(1.0 - correlation * correlation, least_unexplained));
}

Index EdgeModel::varying_edges() const {
  Index count = 0;
  for (Index edge = 0; edge < residuals.cols(); ++edge)
    count += residuals.col(edge).isZero(0.0F) ? 0 : 1;
  return count;
}

EdgeModel fit_edges(const Sample& sample, Adjustment adjustment, Workers& workers) {
  constexpr Index width = 128;
  const auto edges = static_cast<Index>(sample.layout().edges());
  EdgeModel model{std::move(adjustment), DenseOf<float>(sample.size(), edges), Vector(edges)};
  const Dense& basis = model.adjustment.basis();
  const Vector contrast = model.adjustment.contrast(sample.outcome);
  workers.for_each((edges + width - 1) / width, [&](std::size_t part) {
    const Index first = static_cast<Index>(part) * width;
    Dense rest = centred_edges(sample, first, std::min(width, edges - first));
    rest.array().colwise() *= model.adjustment.roots().array();
    const Dense along = product(basis, Form::transposed, rest, Form::plain);
    rest -= product(basis, Form::plain, along, Form::plain);
    for (Index j = 0; j < rest.cols(); ++j) {
      const double length = rest.col(j).norm();
      // The factors are known in single precision only.
      rest.col(j) *= length > 1e-5 * along.col(j).norm() ? 1.0 / length : 0.0;
      model.residuals.col(first + j) = rest.col(j).cast<float>();
      model.t[first + j] =
          t_of_correlation(rest.col(j).dot(contrast), model.adjustment.degrees_of_freedom());
    }
  });
  return model;
}

DenseOf<float> t_maps(const EdgeModel& model, const Dense& outcomes) {
  DenseOf<float> contrasts(outcomes.rows(), outcomes.cols());
  for (Index j = 0; j < outcomes.cols(); ++j) {
    contrasts.col(j) = model.adjustment.contrast(outcomes.col(j)).cast<float>();
  }
  DenseOf<float> maps = product<float>(model.residuals, Form::transposed, contrasts, Form::plain);
  const auto degrees = static_cast<float>(model.adjustment.degrees_of_freedom());
  const auto least = static_cast<float>(least_unexplained);
  maps.array() *= (degrees / (1.0F - maps.array().square()).max(least)).sqrt();
  return maps;
}

Vector subject_variances(const EdgeModel& model, const Vector& present) {
  const Index size = model.residuals.rows();
  VectorOf<float> squares = VectorOf<float>::Zero(size);
  VectorOf<float> fourths = VectorOf<float>::Zero(size);
  for (Index edge = 0; edge < model.residuals.cols(); ++edge) {
    squares.array() += model.residuals.col(edge).array().square();
    fourths.array() += model.residuals.col(edge).array().square().square();
  }
  const Vector freedom = model.adjustment.freedom();
  std::vector<Index> known;
  std::vector<double> logs;
  double chance = 0.0;
  for (Index i = 0; i < size; ++i) {
    if (freedom[i] < 1e-3 || squares[i] < 1e-12F) continue;
    known.push_back(i);
    logs.push_back(std::log(squares[i] / (freedom[i] * present[i])));
    chance += fourths[i] / (squares[i] * squares[i]);
  }
  Vector variances = Vector::Ones(size);
  if (known.empty()) return variances;
  const Vector deviations = view(logs).array() - view(logs).mean();
  const double real = 1.0 - chance / std::max(deviations.squaredNorm(), chance);
  for (Index k = 0; k < deviations.size(); ++k) {
    // No subject may outweigh many others by lying close to the mean.
    variances[known[k]] = std::max(std::exp(real * deviations[k]), 0.1);
  }
  return variances / variances.mean();
}

}  // namespace spinnerfit
