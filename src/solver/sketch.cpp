// Nystrom's approximation of the kernel from a random subspace (Tropp et al., 2017). It lies below
// K, so that K is bounded by it plus the largest eigenvalue of what it leaves.
#include <cmath>

#include "linalg/random.hpp"
#include "solver/spectrum.hpp"

namespace spinnerfit {
namespace {

constexpr Index sketch_rank = 96;
constexpr int lanczos_steps = 12;

/// The factor that turns tall columns into their left singular vectors. `pairs` are those of their
/// Gram matrix.
Dense orthonormalizer(const Dense& columns, Eigenpairs& pairs) {
  pairs = symmetric_eigenpairs(gram(columns, Form::transposed));
  const Index rank =
      std::max<Index>((pairs.values.array() > 1e-11 * pairs.values.maxCoeff()).count(), 1);
  pairs = {pairs.values.tail(rank).cwiseMax(1e-300), pairs.vectors.rightCols(rank)};
  return pairs.vectors * pairs.values.cwiseSqrt().cwiseInverse().asDiagonal();
}

Vector normal_draws(Index size, Random& random) {
  Vector draws(size);
  for (double& value : draws) value = random.normal();
  return draws;
}

/// Lanczos's estimate, which approaches it from below.
template <typename Times>
double largest_eigenvalue(Vector vector, Times times) {
  Dense tridiagonal = Dense::Zero(lanczos_steps + 1, lanczos_steps + 1);
  vector.normalize();
  Vector earlier = Vector::Zero(vector.size());
  double beside = 0.0;
  for (int k = 0; k < lanczos_steps; ++k) {
    Vector next = times(vector) - beside * earlier;
    tridiagonal(k, k) = next.dot(vector);
    next -= tridiagonal(k, k) * vector;
    beside = tridiagonal(k + 1, k) = next.norm();
    earlier = std::exchange(vector, next.normalized());
  }
  return symmetric_eigenvalues(tridiagonal.topLeftCorner(lanczos_steps, lanczos_steps)).maxCoeff();
}

}  // namespace

Spectrum sketch_spectrum(const Layout& layout, const RowMatrix& design, Workers& workers) {
  const Index n = design.rows();
  const Index edges = design.cols();
  Random random(1);
  Eigenpairs pairs;
  Dense left = as_columns(normal_draws(n * std::min(sketch_rank, std::min(n, edges)), random), n);
  Dense right;
  for (int pass = 0; pass < 2; ++pass) {
    right = as_columns(design.transposed_times(in_sequence(left), workers), edges);
    right = product(right, Form::plain, orthonormalizer(right, pairs), Form::plain);
    left = as_columns(design.times(in_sequence(right), workers), n);
    left = product(left, Form::plain, orthonormalizer(left, pairs), Form::plain);
  }

  double trace = 0.0;
  for (Index i = 0; i < n; ++i) trace += design.row(i).squaredNorm();
  const double twice = multiplicity(layout);
  Spectrum sketch{twice * pairs.values, RowMatrix(left.cols(), n, design.precision()),
                  twice * trace / static_cast<double>(std::min(n, edges))};
  for (Index k = 0; k < left.cols(); ++k) sketch.vectors.set_row(k, left.col(k));
  sketch.edge_vectors = product(right, Form::plain, pairs.vectors, Form::plain).cast<float>();
  const double largest =
      largest_eigenvalue(normal_draws(n, random), [&](const Vector& x) -> Vector {
        const Vector along = sketch.values.cwiseProduct(sketch.to_eigenbasis(x, workers));
        return twice * design.times(design.transposed_times(x, workers), workers) -
               sketch.from_eigenbasis(along, workers);
      });
  sketch.shortfall = 1.05 * std::max(largest, 0.0);
  return sketch;
}

}  // namespace spinnerfit
