#include "solver/unpenalized_edges.hpp"

#include "linalg/lapack.hpp"

namespace spinnerfit {

UnpenalizedEdges::UnpenalizedEdges(const Problem& problem, const Request& request)
    : problem_(problem), columns_(problem.loss.basis) {
  if (request.penalties.ridge > 0.0) return;
  problem.for_each_edge([&](Index j) {
    if ((*request.weights)[j] == 0.0) edges_.push_back(j);
  });
  if (edges_.empty() || problem.loss.size() == 0) {
    edges_.clear();
    return;
  }
  Dense free(problem.loss.size(), std::ssize(edges_));
  for (Index k = 0; k < free.cols(); ++k) {
    Vector column = problem.column(edges_[k]);
    if (problem.loss.predictors > 1) problem.loss.project(column);
    free.col(k) = column;
  }
  const SingularTriplets parts = singular_triplets(free);
  const double noise = problem.design.precision() == Precision::full ? 1e-11 : 1e-6;
  const Index rank = (parts.values.array() > noise * parts.values[0]).count();
  columns_ = with_basis(problem.loss, parts.left.leftCols(rank));
  to_edges_ = parts.right.leftCols(rank) * parts.values.head(rank).cwiseInverse().asDiagonal();
}

Regression UnpenalizedEdges::refit(Solution& solution, BackgroundScores& background,
                                   Workers& workers) const {
  // The support is small, so its columns are cheaper than a pass over the design.
  Vector signal = Vector::Zero(problem_.loss.size());
  const Vector& entries = solution.coefficients;
  if (20 * (entries.array() != 0.0).count() > problem_.design.cols()) {
    signal = problem_.signal(entries, workers);
  } else {
    problem_.for_each_edge([&](Index j) {
      if (entries[j] != 0.0) signal += entries[j] * problem_.column(j);
    });
  }

  const Index covariates = solution.covariates.size();
  const Index scores = background.values.size();
  Dense columns(columns_.rows(), columns_.cols() + scores);
  columns.leftCols(columns_.cols()) = columns_;
  columns.rightCols(scores) = background.columns;
  Vector start = Vector::Zero(columns.cols());
  Vector ridge = start;
  start.head(covariates) = solution.covariates;
  start.tail(scores) = background.values;
  ridge.tail(scores).setConstant(background.ridge);
  Regression fit = regress(problem_.loss, signal, columns, ridge, start);
  solution.covariates = fit.coefficients.head(covariates);
  background.values = fit.coefficients.tail(scores);
  if (any())
    solution.coefficients(edges_) +=
        to_edges_ * fit.coefficients.segment(covariates, to_edges_.cols());
  return fit;
}

}  // namespace spinnerfit
