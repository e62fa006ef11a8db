// What a test adjusts for, and its removal from edges and outcomes.
#pragma once

#include <vector>

#include "cohort/sample.hpp"
#include "linalg/eigen.hpp"

namespace spinnerfit {

struct Nuisance {
  /// Each subject's, numbered from 0. Each block has a mean of its own, so a single one is the
  /// intercept.
  std::vector<int> blocks;
  Dense columns;

  [[nodiscard]] Nuisance with(const Dense& further) const;
};

/// Each subject's block and stratum as one label, numbered as they appear. Empty without either.
std::vector<int> block_labels(const Sample& sample);

/// The blocks, the covariates, and an indicator for each harmonised site.
Nuisance nuisance_of(const Sample& sample);

/// Weighted least squares on a nuisance. Its work does not grow with the number of blocks.
class Adjustment {
 public:
  /// `roots` are the square roots of the weights. A column that depends on earlier ones is ignored.
  Adjustment(const Nuisance& nuisance, Vector roots);
  /// With equal weights.
  explicit Adjustment(const Nuisance& nuisance);

  [[nodiscard]] const Vector& roots() const { return roots_; }
  /// The number of blocks and independent columns.
  [[nodiscard]] Index rank() const { return n_blocks_ + basis_.cols(); }
  /// Those of a t for the outcome.
  [[nodiscard]] Index degrees_of_freedom() const { return roots_.size() - rank() - 1; }
  /// One less each subject's leverage.
  [[nodiscard]] Vector freedom() const;

  /// Weighted, and orthogonal to the nuisance.
  [[nodiscard]] Vector residual(const Vector& values) const;
  /// The residual at unit length, or zero if nothing is left. Its product with an edge's residual
  /// is their partial correlation.
  [[nodiscard]] Vector contrast(const Vector& outcome) const;

  /// Replaces weighted columns by their residuals. A column with NaNs is regressed among the
  /// subjects who have a value, and the others get a residual of 0.
  void remove_from(Dense& weighted) const;

 private:
  void remove_block_means(Eigen::Ref<Vector> weighted) const;
  void project(Dense& weighted) const;
  /// `gaps` is 1 where a value is missing, and else 0.
  void close_gaps(Dense& residuals, const Dense& gaps) const;

  Vector roots_;
  std::vector<int> blocks_;
  Index n_blocks_;
  /// The roots, at unit length within each block.
  Vector in_block_;
  /// Orthonormal, and orthogonal to the blocks, after each row is multiplied by its root.
  Dense basis_;
};

}  // namespace spinnerfit
