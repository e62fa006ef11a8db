#include "analysis/clusters/cluster_directions.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

/// Eigenvalues down to this share of the largest are unmixed together. Two equal blocks of eight
/// that share three nodes have a ratio of 0.4; the second eigenvalue of one uneven block is lower.
constexpr double mixing_band = 0.35;
constexpr Index most_mixed = 24;
/// A weaker direction may be mixed with one outside the band, so it waits for a later round.
constexpr double dominant_share = 0.7;

/// Many weak edges add up to a leading eigenvector that covers every node. This keeps about two
/// edges a node, and every edge nearly as strong as those, so that a large block stays whole.
Dense backbone(const Dense& graph) {
  constexpr double nearly = 0.75;
  std::vector<double> weights;
  for (Index col = 1; col < graph.cols(); ++col) {
    for (Index row = 0; row < col; ++row) {
      if (graph(row, col) > 0.0) weights.push_back(graph(row, col));
    }
  }
  const Index budget = 2 * graph.rows();
  if (std::ssize(weights) <= budget) return graph;
  std::nth_element(weights.begin(), weights.begin() + budget, weights.end(), std::greater<>());
  return (graph.array() >= nearly * weights[budget]).select(graph, 0.0);
}

/// The eigenvectors in the mixing band, in columns.
Dense leading_eigenvectors(const Dense& graph) {
  std::vector<Index> linked;
  for (Index node = 0; node < graph.cols(); ++node) {
    if (graph.col(node).maxCoeff() > 0.0) linked.push_back(node);
  }
  const Eigenpairs pairs = symmetric_eigenpairs(graph(linked, linked));
  const Index in_band = (pairs.values.array() >= mixing_band * pairs.values.maxCoeff()).count();
  Index count = std::min(in_band, most_mixed);
  // A cut between equal eigenvalues would keep an arbitrary mixture of their vectors.
  const Vector falling = pairs.values.reverse();
  while (count < in_band && falling(count) > (1.0 - 1e-3) * falling(count - 1)) ++count;

  Dense vectors = Dense::Zero(graph.rows(), count);
  vectors(linked, Eigen::all) = pairs.vectors.rightCols(count);
  return vectors;
}

/// Rotates orthonormal columns until the sum of their entries' fourth powers is largest, which
/// gathers each on few rows. This is varimax, by plane rotations with a closed-form angle.
void rotate_to_simple_structure(Dense& vectors) {
  constexpr int most_sweeps = 200;
  constexpr double settled = 1e-9;
  for (int sweep = 0; sweep < most_sweeps; ++sweep) {
    double largest_angle = 0.0;
    for (Index second = 1; second < vectors.cols(); ++second) {
      for (Index first = 0; first < second; ++first) {
        const Vector x = vectors.col(first);
        const Vector y = vectors.col(second);
        const Vector u = x.cwiseAbs2() - y.cwiseAbs2();
        const Vector v = 2.0 * x.cwiseProduct(y);
        const double angle = std::atan2(2.0 * u.dot(v), u.squaredNorm() - v.squaredNorm()) / 4.0;
        vectors.col(first) = std::cos(angle) * x + std::sin(angle) * y;
        vectors.col(second) = std::cos(angle) * y - std::sin(angle) * x;
        largest_angle = std::max(largest_angle, std::abs(angle));
      }
    }
    if (largest_angle < settled) return;
  }
}

}  // namespace

std::vector<Vector> dominant_directions(const Dense& graph) {
  const Dense strong = backbone(graph);
  Dense vectors = leading_eigenvectors(strong);
  rotate_to_simple_structure(vectors);

  Vector quotients(vectors.cols());
  for (Index k = 0; k < vectors.cols(); ++k) {
    const double side = vectors.col(k).array().cube().sum() < 0.0 ? -1.0 : 1.0;
    const Vector direction = (side * vectors.col(k)).cwiseMax(0.0).normalized();
    vectors.col(k) = direction;
    quotients(k) = direction.dot(strong * direction);
  }
  std::vector<Vector> directions;
  for (Index k = 0; k < vectors.cols(); ++k) {
    if (quotients(k) >= dominant_share * quotients.maxCoeff()) {
      directions.emplace_back(vectors.col(k));
    }
  }
  return directions;
}

}  // namespace spinnerfit
