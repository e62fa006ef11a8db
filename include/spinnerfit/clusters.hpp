#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "spinnerfit/layout.hpp"
#include "spinnerfit/matrix.hpp"

namespace spinnerfit {

struct Fit;

/// A group of regions whose connections relate to the outcome in the same direction.
struct Cluster {
  /// +1 or -1: the sign of the cluster's coefficients.
  int sign = 0;
  /// From 0, strongest first. For a general matrix, column c is member `layout.rows() + c`.
  std::vector<std::size_t> members;
  /// One for each member: positive, with squares that sum to 1.
  std::vector<double> loadings;
  /// The Frobenius norm of the part of the estimate that the cluster explains.
  double strength = 0.0;
  /// For the multinomial family, the class from 0 in whose matrix it lies.
  std::size_t of_class = 0;
};

/// What is not given is chosen from the estimate.
struct ClusterOptions {
  /// Fewer are returned if the estimate has no more.
  std::optional<std::size_t> count;
  /// A member's loading is at least this share, from 0 to 1, of the cluster's largest. The rows
  /// and the columns of a general matrix are judged apart.
  std::optional<double> threshold;
};

/// The response-related clusters of a standardised estimate, strongest first. They may overlap.
/// The diagonal of a symmetric estimate plays no part. Throws InputError.
std::vector<Cluster> find_clusters(const Matrix& estimate, Shape shape,
                                   const ClusterOptions& options = {});

/// Those of a fit, class by class if it has a matrix for each.
std::vector<Cluster> find_clusters(const Fit& fit, const ClusterOptions& options = {});

/// The nearest matrix of at most this rank, in the Frobenius norm.
Matrix low_rank_approximation(const Matrix& estimate, std::size_t rank);

}  // namespace spinnerfit
