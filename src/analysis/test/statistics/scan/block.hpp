// Blocks of regions, and how much their sums of t vary by chance.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "analysis/test/edges/edge_graph.hpp"
#include "analysis/test/edges/linear_model.hpp"

namespace spinnerfit {

/// The edges between two sets of regions: rows (side 0) and columns (side 1). In a symmetric matrix
/// they share no region. A clique has the edges within side 0.
struct RegionBlock {
  std::array<std::vector<int>, 2> sides;
  bool clique = false;

  /// In rising order.
  [[nodiscard]] EdgeSet edges(const Layout& layout) const;
};

/// Edges that join like regions are correlated, and blocks of them would dominate the null
/// distribution. The model here is that edges (i, j) and (k, l) correlate by A(i, k) A(j, l), as
/// those of a covariance matrix do. Its fit affects the scan's power, and not its level.
class BlockVariance {
 public:
  BlockVariance(const EdgeModel& model, const Layout& layout);

  /// Of the sum over the edges between one region and these, of this side.
  [[nodiscard]] float of_line(int side, std::span<const int> regions) const;
  [[nodiscard]] float of_clique(std::span<const int> regions) const;
  /// A, for this side.
  [[nodiscard]] const DenseOf<float>& likeness(int side) const { return likeness_[side]; }

 private:
  std::array<DenseOf<float>, 2> likeness_;
};

}  // namespace spinnerfit
