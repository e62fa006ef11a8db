// How likely each region is to belong to a block, and each edge to hold its effect.
//
// A region has one of four roles: outside, on side 0, on side 1, or on both. The block's edges join
// side 0 to side 1, so one model covers cliques, stars, bipartite blocks and cores with a fringe.
// Scattered edges are a very loose clique of all regions. The fit is by mean-field variational
// Bayes, whose bound on the evidence credits a large block for members that are in doubt.
#pragma once

#include <cstdint>
#include <vector>

#include "analysis/test/edges/test_data.hpp"
#include "analysis/test/statistics/scan/block.hpp"
#include "analysis/test/statistics/scan/edge_precision.hpp"
#include "analysis/test/statistics/scan/effect_grid.hpp"

namespace spinnerfit {

/// For each node in a row, the chance of each role. Bit s of a role is set if it is on side s.
using Roles = Eigen::Matrix<float, Eigen::Dynamic, 4>;

struct BlockFit {
  Roles roles;
  /// The edges that probably hold the effect, and those that probably lie in the block.
  EdgeSet likely;
  EdgeSet inside;
  /// The log Bayes factor against no effect.
  double evidence = 0.0;
};

class BlockFitter {
 public:
  BlockFitter(const TestData& data, const EdgePrecision& precision, const EdgeViews& views,
              int sign);

  [[nodiscard]] Roles roles_of(const RegionBlock& block) const;
  /// Climbs from these roles to the nearest optimum.
  [[nodiscard]] BlockFit fit(Roles roles) const;
  /// Those of these edges whose t has the sign.
  [[nodiscard]] EdgeSet of_its_sign(EdgeSet edges) const;
  /// The same fitter, blind to these edges.
  [[nodiscard]] BlockFitter without(const EdgeSet& edges) const;

 private:
  /// What is believed of the edges, at one step of a fit.
  struct Beliefs {
    /// The chance of lying in the block.
    std::vector<float> inside;
    /// The effect to expect, and what the others' effects add to the surprise.
    VectorOf<float> effects;
    VectorOf<float> crosstalk;
    /// That of the surprise less the crosstalk.
    std::vector<std::uint8_t> bins;
    BlockEffect effect;
  };

  /// Moves the edges' effects this share of the way to what the roles and the bins imply.
  void update_edges(Beliefs& beliefs, const Roles& roles, float step) const;
  /// Updates each node in turn, and returns the largest change.
  float update_roles(Roles& roles, const Beliefs& beliefs) const;
  /// The roles' expected log prior, plus their entropy.
  [[nodiscard]] double log_prior_of(const Roles& roles) const;

  /// Nodes that share the roles' frequencies: all regions, or the rows and the columns apart.
  struct NodeRange {
    Index first;
    Index count;
    /// The parameters of the frequencies' Dirichlet prior: 0 for a role that they cannot have.
    Eigen::Array4f prior;
  };

  const TestData& data_;
  const EdgePrecision& precision_;
  std::vector<NodeRange> ranges_;
  /// Times the sign.
  EdgeViews views_;
};

}  // namespace spinnerfit
