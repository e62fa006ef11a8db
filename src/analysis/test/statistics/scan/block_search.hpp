// The scan's search of one t matrix for its best set of edges of each kind and size.
#pragma once

#include <span>
#include <vector>

#include "analysis/test/edges/test_data.hpp"
#include "analysis/test/statistics/scan/block.hpp"
#include "analysis/test/statistics/scan/edge_precision.hpp"

namespace spinnerfit {

enum class SetKind { scattered, connected, star, wide, square, clique };

/// The best of one kind and size.
struct ScanWinner {
  SetKind kind = SetKind::scattered;
  int sign = 0;
  /// Comparable only with those of the same kind and size.
  float score = 0.0F;
  /// Empty for scattered and connected edges, which are listed instead.
  RegionBlock block{};
  EdgeSet edges{};
};

class BlockSearch {
 public:
  BlockSearch(const TestData& data, const EdgeModel& model, const BlockVariance& variance);

  /// The same kinds and sizes each time, each with the better of the tail's signs. Those found
  /// among the surprises have the better of both signs, since an effect leaves fainter surprises of
  /// the other sign in its neighbours.
  [[nodiscard]] std::vector<ScanWinner> winners(const EdgeViews& views) const;

 private:
  void add_strong_edges(const EdgeViews& views, bool sharp, int sign,
                        std::vector<ScanWinner>& found) const;
  void add_blocks(std::span<const float> t, int sign, std::vector<ScanWinner>& found) const;

  const TestData& data_;
  const BlockVariance& variance_;
  /// Falling: those at which edges are joined into connected sets.
  std::vector<double> heights_;
  /// About one edge exceeds it by chance.
  double rare_height_;
};

}  // namespace spinnerfit
