#include "analysis/test/edges/linear_model.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "linalg/lapack.hpp"
#include "linalg/parallel.hpp"

namespace spinnerfit {
namespace {

/// Keeps t finite when an edge equals the outcome.
constexpr double least_unexplained = 1e-7;

/// Some edges in columns, less their means, and 0 if they are constant.
Dense centred_edges(const TestedEdges& tested, Index first, Index count) {
  const Sample& sample = tested.sample;
  Dense edges(sample.size(), count);
  Vector part(count);
  for (Index i = 0; i < sample.size(); ++i) {
    sample.read_edges(i, part, first);
    edges.row(i) = part;
  }
  for (Index edge = 0; edge < count; ++edge) {
    auto column = edges.col(edge).array();
    const auto missing = column.isNaN();
    const Index known = std::max<Index>(column.size() - missing.count(), 1);
    const double mean = missing.select(0.0, column).sum() / static_cast<double>(known);
    column -= mean;
    if (tested.fill_with_means) column = missing.select(0.0, column);
    if (!(column.abs() > 1e-12 * std::abs(mean)).any()) column.setZero();
  }
  return edges;
}

/// Calls `take(first edge, residuals of unit length)` for all edges, a few at a time.
void for_each_residuals(const TestedEdges& tested, const Adjustment& adjustment, Workers& workers,
                        const auto& take) {
  constexpr Index width = 128;
  const auto edges = static_cast<Index>(tested.sample.layout().edges());
  workers.for_each((edges + width - 1) / width, [&](std::size_t part) {
    const Index first = static_cast<Index>(part) * width;
    Dense rest = centred_edges(tested, first, std::min(width, edges - first));
    rest.array().colwise() *= adjustment.roots().array();
    const Vector before = rest.array().isNaN().select(0.0, rest).colwise().norm();
    adjustment.remove_from(rest);
    for (Index j = 0; j < rest.cols(); ++j) {
      const double length = rest.col(j).norm();
      // The factors are known in single precision only.
      rest.col(j) *= length > 1e-5 * before[j] ? 1.0 / length : 0.0;
    }
    take(first, rest);
  });
}

Dense contrasts_of(const Adjustment& adjustment, const Dense& outcomes) {
  Dense contrasts(outcomes.rows(), outcomes.cols());
  for (Index j = 0; j < outcomes.cols(); ++j)
    contrasts.col(j) = adjustment.contrast(outcomes.col(j));
  return contrasts;
}

Dense t_of_residuals(const Dense& residuals, const Dense& contrasts, const Adjustment& adjustment) {
  const Index degrees = adjustment.degrees_of_freedom();
  return residuals.transpose().lazyProduct(contrasts).unaryExpr(
      [=](double correlation) { return t_of_correlation(correlation, degrees); });
}

DenseOf<float> correlation_maps(const EdgeModel& model, const Dense& outcomes) {
  const DenseOf<float> contrasts = contrasts_of(model.adjustment, outcomes).cast<float>();
  return product<float>(model.residuals, Form::transposed, contrasts, Form::plain);
}

void correlations_to_t(DenseOf<float>& maps, const Adjustment& adjustment) {
  const auto degrees = static_cast<float>(adjustment.degrees_of_freedom());
  const auto least = static_cast<float>(least_unexplained);
  maps.array() *= (degrees / (1.0F - maps.array().square()).max(least)).sqrt();
}

}  // namespace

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

EdgeModel fit_edges(const TestedEdges& edges, Adjustment adjustment, const Dense& outcomes,
                    Workers& workers) {
  const auto count = static_cast<Index>(edges.sample.layout().edges());
  const Dense contrasts = contrasts_of(adjustment, outcomes);
  EdgeModel model{std::move(adjustment), DenseOf<float>(outcomes.rows(), count),
                  Dense(count, outcomes.cols())};
  for_each_residuals(edges, model.adjustment, workers, [&](Index first, const Dense& rest) {
    model.residuals.middleCols(first, rest.cols()) = rest.cast<float>();
    model.t.middleRows(first, rest.cols()) = t_of_residuals(rest, contrasts, model.adjustment);
  });
  return model;
}

Vector t_of_edges(const TestedEdges& edges, const Adjustment& adjustment, const Vector& outcome,
                  Workers& workers) {
  const Dense contrast = adjustment.contrast(outcome);
  Vector t(edges.sample.layout().edges());
  for_each_residuals(edges, adjustment, workers, [&](Index first, const Dense& rest) {
    t.segment(first, rest.cols()) = t_of_residuals(rest, contrast, adjustment);
  });
  return t;
}

DenseOf<float> t_maps(const EdgeModel& model, const Dense& outcomes) {
  DenseOf<float> maps = correlation_maps(model, outcomes);
  correlations_to_t(maps, model.adjustment);
  return maps;
}

DenseOf<float> flipped_t_maps(const EdgeModel& model, const Dense& outcomes, const Vector& observed,
                              const SubjectUnits& units, const Adjustment& covariates) {
  DenseOf<float> maps = correlation_maps(model, outcomes);
  const Index draws = outcomes.cols();
  DenseOf<float> contrasts(outcomes.rows(), draws + 1);
  contrasts << contrasts_of(covariates, outcomes).cast<float>(),
      covariates.contrast(observed).cast<float>();
  // One product serves all who are a unit by themselves.
  DenseOf<float> alone = contrasts.cwiseAbs2();
  std::vector<std::pair<const std::vector<Index>*, DenseOf<float>>> together;
  for (const std::vector<Index>& members : units) {
    if (members.size() == 1) continue;
    alone(members, Eigen::all).setZero();
    together.emplace_back(&members, contrasts(members, Eigen::all));
  }
  for_each_sandwich(model, alone, [&](Index first, DenseOf<float> variances) {
    const auto columns = Eigen::seqN(first, variances.rows());
    for (const auto& [members, own] : together) {
      const DenseOf<float> edges = model.residuals(*members, columns);
      variances += product<float>(edges, Form::transposed, own, Form::plain).cwiseAbs2();
    }
    for (Index j = 0; j < draws; ++j) {
      maps.col(j)(columns).array() *=
          (variances.col(draws).array() / variances.col(j).array().max(1e-20F)).sqrt();
    }
  });
  correlations_to_t(maps, model.adjustment);
  return maps;
}

DenseOf<float> robust_t_maps(const EdgeModel& model, const Dense& outcomes) {
  DenseOf<float> maps = correlation_maps(model, outcomes);
  const DenseOf<float> shares = contrasts_of(model.adjustment, outcomes).cast<float>().cwiseAbs2() *
                                static_cast<float>(outcomes.rows());
  for_each_sandwich(model, shares, [&](Index first, const DenseOf<float>& variances) {
    maps.middleRows(first, variances.rows()).array() /= variances.array().max(1e-20F).sqrt();
  });
  correlations_to_t(maps, model.adjustment);
  return maps;
}

void for_each_sandwich(const EdgeModel& model, const DenseOf<float>& shares,
                       const std::function<void(Index, DenseOf<float>)>& take) {
  constexpr Index width = 128;
  for (Index first = 0; first < model.residuals.cols(); first += width) {
    const Index count = std::min(width, model.residuals.cols() - first);
    const DenseOf<float> squares = model.residuals.middleCols(first, count).cwiseAbs2();
    take(first, product<float>(squares, Form::transposed, shares, Form::plain));
  }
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
