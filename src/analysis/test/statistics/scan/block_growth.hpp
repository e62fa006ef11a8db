// Blocks with a high sum of t, grown from every region through a ladder of sizes.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "analysis/test/statistics/scan/block_search.hpp"

namespace spinnerfit {

/// Each search appends a winner for each size that the matrix has room for. After each size the
/// weaker blocks are dropped, so the large sizes cost little.
class BlockGrowth {
 public:
  BlockGrowth(const Layout& layout, std::span<const float> t, int sign,
              const BlockVariance& variance);

  /// These two have one or a few regions on this side, and many on the other.
  void stars(int side, std::vector<ScanWinner>& found);
  void wide_blocks(int side, std::vector<ScanWinner>& found);
  void square_blocks(std::vector<ScanWinner>& found);
  void cliques(std::vector<ScanWinner>& found);

 private:
  struct Rung {
    /// Whether the seed's own side is chosen anew, or the other.
    bool own_side;
    int size;
  };
  struct Climber;

  void climb(SetKind kind, int seed_side, std::span<const Rung> ladder, double kept_share,
             std::vector<ScanWinner>& found);
  void choose_side(Climber& climber, int side, int size);
  [[nodiscard]] const DenseOf<float>& lines(int side) const {
    return lines_[symmetric_ ? 0 : side];
  }

  bool symmetric_;
  const BlockVariance& variance_;
  /// For each side, a column for each of its regions, holding that region's edges.
  std::array<DenseOf<float>, 2> lines_;
  VectorOf<float> sums_;
  VectorOf<float> keys_;
};

}  // namespace spinnerfit
