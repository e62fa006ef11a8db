#include "analysis/test/statistics/scan/block_growth.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>

namespace spinnerfit {
namespace {

constexpr int largest_side = 40;
/// The search need not tell larger values of t apart.
constexpr float largest_searched_t = 40.0F;
/// On the diagonal of a symmetric matrix, it keeps a block's own regions from being chosen again.
constexpr float own_region = -4096.0F;

/// Keeps the best share of `order`, the best first, without those that have become the same block.
template <typename Climber>
void keep_best_climbers(std::vector<int>& order, const std::vector<Climber>& climbers,
                        double share) {
  const auto kept = static_cast<std::size_t>(share * static_cast<double>(order.size()));
  std::sort(order.begin(), order.end(), [&](int a, int b) {
    return climbers[a].score != climbers[b].score ? climbers[a].score > climbers[b].score : a < b;
  });
  const auto same = [&](int a, int b) { return climbers[a].mark() == climbers[b].mark(); };
  order.erase(std::unique(order.begin(), order.end(), same), order.end());
  order.resize(std::min(order.size(), std::max<std::size_t>(kept, 4)));
}

}  // namespace

struct BlockGrowth::Climber {
  std::array<std::array<int, largest_side>, 2> regions;
  std::array<int, 2> sizes{};
  std::array<float, 2> variances{1.0F, 1.0F};
  float score = 0.0F;

  [[nodiscard]] std::span<const int> side(int which) const {
    return {regions[which].data(), static_cast<std::size_t>(sizes[which])};
  }
  /// The same for the same regions in any order, and rarely otherwise.
  [[nodiscard]] std::int64_t mark() const {
    std::int64_t sum = 0;
    for (const int which : {0, 1}) {
      for (const std::int64_t region : side(which)) sum += region * (region + 1021 * which + 7);
    }
    return sum;
  }
  [[nodiscard]] ScanWinner winner(SetKind kind) const {
    ScanWinner best{kind, 0, score};
    for (const int which : {0, 1}) {
      best.block.sides[which].assign(side(which).begin(), side(which).end());
    }
    best.block.clique = sizes[1] == 0;
    return best;
  }
};

BlockGrowth::BlockGrowth(const Layout& layout, std::span<const float> t, int sign,
                         const BlockVariance& variance)
    : symmetric_(layout.is_symmetric()), variance_(variance) {
  DenseOf<float>& rows = lines_[0];
  rows.resize(static_cast<Index>(layout.cols()), static_cast<Index>(layout.rows()));
  layout.for_each_edge([&](std::size_t edge, Index row, Index col) {
    const float value = static_cast<float>(sign) * t[edge];
    rows(col, row) = std::min(std::max(value, -largest_searched_t), largest_searched_t);
    if (symmetric_) rows(row, col) = rows(col, row);
  });
  if (symmetric_) {
    rows.diagonal().setConstant(own_region);
  } else {
    lines_[1] = rows.transpose();
  }
}

void BlockGrowth::choose_side(Climber& climber, int side, int size) {
  const DenseOf<float>& given = lines(1 - side);
  sums_.setZero(given.rows());
  for (const int region : climber.side(1 - side)) sums_ += given.col(region);
  // With its region in the last bits of each sum, a vectorised maximum finds both.
  const auto count = static_cast<std::uint32_t>(sums_.size());
  const std::uint32_t mask = std::bit_ceil(count) - 1;
  keys_.resize(count);
  const float* sums = sums_.data();
  float* keys = keys_.data();
  for (std::uint32_t region = 0; region < count; ++region) {
    const auto bits = std::bit_cast<std::uint32_t>(sums[region] + 1e-3F);
    keys[region] = std::bit_cast<float>((bits & ~mask) | region);
  }
  float total = 0.0F;
  for (int k = 0; k < size; ++k) {
    const std::uint32_t region = std::bit_cast<std::uint32_t>(keys_.maxCoeff()) & mask;
    keys[region] = std::numeric_limits<float>::lowest();
    climber.regions[side][k] = static_cast<int>(region);
    total += sums[region];
  }
  climber.sizes[side] = size;
  climber.variances[side] = variance_.of_line(side, climber.side(side));
  climber.score = total / std::sqrt(climber.variances[0] * climber.variances[1]);
}

void BlockGrowth::climb(SetKind kind, int seed_side, std::span<const Rung> ladder,
                        double kept_share, std::vector<ScanWinner>& found) {
  std::vector<Climber> climbers(lines(seed_side).cols());
  std::vector<int> order(climbers.size());
  std::iota(order.begin(), order.end(), 0);
  for (const int seed : order) {
    climbers[seed].regions[seed_side][0] = seed;
    climbers[seed].sizes[seed_side] = 1;
  }
  for (const Rung& rung : ladder) {
    const int side = rung.own_side ? seed_side : 1 - seed_side;
    const int given = climbers[order.front()].sizes[1 - side];
    const Index room = lines(side).cols() - (symmetric_ ? given : 0);
    if (given == 0 || 3 * rung.size > 2 * room) continue;
    for (const int seed : order) choose_side(climbers[seed], side, rung.size);
    keep_best_climbers(order, climbers, kept_share);
    found.push_back(climbers[order.front()].winner(kind));
  }
}

void BlockGrowth::stars(int side, std::vector<ScanWinner>& found) {
  // A middling size comes first, since it tells best which regions to keep.
  static constexpr std::array<Rung, 7> ladder{
      {{false, 8}, {false, 5}, {false, 3}, {false, 12}, {false, 18}, {false, 27}, {false, 40}}};
  climb(SetKind::star, side, ladder, 0.4, found);
}

void BlockGrowth::wide_blocks(int side, std::vector<ScanWinner>& found) {
  static constexpr std::array<Rung, 9> ladder{{{false, 7},
                                               {true, 2},
                                               {false, 10},
                                               {true, 3},
                                               {false, 15},
                                               {true, 4},
                                               {false, 22},
                                               {true, 7},
                                               {false, 32}}};
  climb(SetKind::wide, side, ladder, 0.6, found);
}

void BlockGrowth::square_blocks(std::vector<ScanWinner>& found) {
  std::vector<Rung> ladder;
  for (const int size : {4, 3, 3, 4, 5, 5, 6, 7, 8, 10, 12, 14, 17, 21, 26, 32}) {
    ladder.push_back({ladder.size() % 2 == 1, size});
  }
  climb(SetKind::square, 0, ladder, 0.75, found);
}

void BlockGrowth::cliques(std::vector<ScanWinner>& found) {
  const DenseOf<float>& edges = lines_[0];
  // Column s has each region's sum of edges to the members of the clique that grows from s.
  DenseOf<float> sums = edges;
  std::vector<Climber> climbers(edges.cols());
  std::vector<int> order(climbers.size());
  std::iota(order.begin(), order.end(), 0);
  for (const int seed : order) climbers[seed].regions[0][climbers[seed].sizes[0]++] = seed;
  for (const int size : {3, 4, 5, 6, 7, 8, 10, 12, 15, 19, 24, 30, 38}) {
    if (3 * size > 2 * edges.cols()) break;
    for (const int seed : order) {
      Climber& clique = climbers[seed];
      auto links = sums.col(seed);
      int* members = clique.regions[0].data();
      int& count = clique.sizes[0];
      // It takes one region too many and drops its weakest, so that an early mistake can go.
      while (count <= size) {
        const float* best = std::find(links.data(), links.data() + links.size(), links.maxCoeff());
        members[count] = static_cast<int>(best - links.data());
        links += edges.col(members[count++]);
      }
      int* weakest = std::min_element(members, members + count,
                                      [&](int a, int b) { return links[a] < links[b]; });
      links -= edges.col(*weakest);
      *weakest = members[--count];
      float twice = 0.0F;
      for (const int member : clique.side(0)) twice += links[member] - own_region;
      clique.score = 0.5F * twice / std::sqrt(variance_.of_clique(clique.side(0)));
    }
    keep_best_climbers(order, climbers, 0.8);
    found.push_back(climbers[order.front()].winner(SetKind::clique));
  }
}

}  // namespace spinnerfit
