#include "analysis/test/edges/factors.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

/// Removing a component costs a degree of freedom, and as large a share of the outcome's variance.
/// That pays if it has over twice the mean variance of those that remain. It must also stand clear
/// of the largest that independent edges would give (Marchenko and Pastur). Real effects are often
/// diffuse, and would go with the later components, so only the first few are considered.
Index count_worth_removing(const EdgeModel& model, const Vector& variances) {
  const Index free = model.adjustment.degrees_of_freedom() + 1;
  const double edges = std::round(variances.sum());
  const double by_chance = std::pow(1.0 + std::sqrt(static_cast<double>(free) / edges), 2);
  // Closer to that, noise in the loadings would hide that a component is one block's own.
  const double least = std::max(2.0, 1.5 * by_chance);
  const Index most =
      std::min({Index{10}, free / 10, static_cast<Index>(edges) / 40, variances.size()});
  double rest = variances.sum();
  Index count = 0;
  while (count < most && variances[count] > least * rest / static_cast<double>(free - count)) {
    rest -= variances[count++];
  }
  return count;
}

/// A strong effect in a few edges makes a component of its own, which must stay. Its median squared
/// loading is far below 0.455 of the mean, which is what normal loadings have.
bool is_widespread(const VectorOf<float>& loadings) {
  std::vector<float> squares;
  for (const float loading : loadings) {
    if (loading != 0.0F) squares.push_back(loading * loading);
  }
  const auto middle = squares.begin() + std::ssize(squares) / 2;
  std::nth_element(squares.begin(), middle, squares.end());
  return *middle * static_cast<float>(squares.size()) > 0.65F * 0.455F * loadings.squaredNorm();
}

}  // namespace

EdgeComponents edge_components(const EdgeModel& model, const EdgeSet& apart) {
  const DenseOf<float>& residuals = model.residuals;
  const bool wide = residuals.rows() <= residuals.cols();
  DenseOf<float> vectors = gram<float>(residuals, wide ? Form::plain : Form::transposed);
  if (!wide) {
    vectors(apart, Eigen::all).setZero();
    vectors(Eigen::all, apart).setZero();
  } else if (!apart.empty()) {
    const DenseOf<float> theirs = residuals(Eigen::all, apart);
    vectors.triangularView<Eigen::Lower>() -= gram<float>(theirs, Form::plain);
  }
  const Vector values = diagonalize(vectors);
  const Index rank = std::min((values.array() > 1e-6 * values.maxCoeff()).count(),
                              model.adjustment.degrees_of_freedom() + 1);
  EdgeComponents found{values.tail(rank).reverse(), vectors.rightCols(rank).rowwise().reverse()};
  if (wide || rank == 0) return found;
  found.scores = product<float>(residuals, Form::plain, found.scores, Form::plain);
  found.scores.colwise().normalize();
  return found;
}

Factors leading_factors(const EdgeModel& model, const EdgeComponents& components,
                        std::optional<int> count, const EdgeSet& apart) {
  const Vector& variances = components.variances;
  const Index leading =
      count ? std::min<Index>(*count, variances.size()) : count_worth_removing(model, variances);
  Factors factors{Dense(model.residuals.rows(), leading)};
  if (leading == 0) return factors;
  DenseOf<float> loadings = product<float>(model.residuals, Form::transposed,
                                           components.scores.leftCols(leading), Form::plain);
  loadings(apart, Eigen::all).setZero();
  Index kept = 0;
  for (Index k = 0; k < leading; ++k) {
    if (!count && !is_widespread(loadings.col(k))) continue;
    factors.columns.col(kept++) =
        components.scores.col(k).cast<double>().cwiseQuotient(model.adjustment.roots());
    factors.share += variances[k] / variances.sum();
  }
  factors.columns.conservativeResize(Eigen::NoChange, kept);
  return factors;
}

}  // namespace spinnerfit
