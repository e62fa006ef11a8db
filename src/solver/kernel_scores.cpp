#include "solver/kernel_scores.hpp"

namespace spinnerfit {

Vector kernel_roots(const Problem& problem) {
  const Vector& values = problem.spectrum->values;
  if (values.size() == 0) return values;
  const double noise = problem.design.precision() == Precision::full ? 1e-13 : 1e-6;
  return (values.array() > noise * values.maxCoeff()).select(values.cwiseSqrt(), 0.0);
}

Dense kernel_scores(const Problem& problem) {
  const Vector roots = kernel_roots(problem);
  const RowMatrix& vectors = problem.spectrum->vectors;
  Dense scores = Dense::Zero(problem.loss.subjects(), (roots.array() > 0.0).count());
  for (Index k = 0; k < scores.cols(); ++k) {
    const Index at = roots.size() - scores.cols() + k;
    if (vectors.cols() == 0) {
      scores(at, k) = roots[at];
    } else {
      scores.col(k) = roots[at] * vectors.row(at);
    }
  }
  return scores;
}

Vector matrix_of_scores(const Problem& problem, const Dense& u, Workers& workers) {
  if (u.rows() == 0) return Vector::Zero(u.cols() * packed_size(problem.layout));
  const Vector roots = kernel_roots(problem);
  Dense dual = Dense::Zero(roots.size(), u.cols());
  dual.bottomRows(u.rows()) = roots.tail(u.rows()).cwiseInverse().asDiagonal() * u;
  return problem.correlation(problem.spectrum->from_eigenbasis(in_sequence(dual), workers),
                             workers);
}

}  // namespace spinnerfit
