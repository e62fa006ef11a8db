// Edges of like regions share their noise, so an edge's t is sharper beside its neighbours'.
#pragma once

#include <array>
#include <span>

#include "analysis/test/statistics/scan/block.hpp"

namespace spinnerfit {

/// A larger t counts as this among the surprises, where its echoes would drown its neighbours.
constexpr float clearest_t = 6.0F;

/// The two views that the scan has of the edges. Both are 0 for an edge that is left out.
struct EdgeViews {
  VectorOf<float> t;
  /// What each t has beyond what the others predict of it, with a variance of 1 by chance.
  VectorOf<float> surprises;
};

/// The inverse P of the edges' correlations in the model of BlockVariance, at a unit diagonal.
class EdgePrecision {
 public:
  EdgePrecision(const EdgeModel& model, const BlockVariance& variance, const Layout& layout,
                Workers& workers);

  /// Whatever effect the edges that are left out have, it does not reach the others' surprises.
  [[nodiscard]] EdgeViews views(std::span<const float> t, const EdgeSet& left_out = {}) const;
  /// (P - I) effects: what the other edges' effects add to each edge's surprise.
  [[nodiscard]] VectorOf<float> crosstalk(const VectorOf<float>& effects) const;

 private:
  /// P values, by whole matrices.
  [[nodiscard]] VectorOf<float> times(const VectorOf<float>& values) const;
  /// Gives these edges the values that the others predict, so that they have no surprise.
  void impute(VectorOf<float>& values, const EdgeSet& edges) const;

  Layout layout_;
  /// P is the Kronecker product of these two.
  std::array<DenseOf<float>, 2> inverses_;
  /// For each edge, the factors that go before and after P.
  VectorOf<float> before_;
  VectorOf<float> after_;
};

}  // namespace spinnerfit
