#include "analysis/test/statistics/scan/block.hpp"

#include <algorithm>

#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

/// For each pair of regions of a side, the mean correlation of their edges to a third.
DenseOf<float> region_likeness(const EdgeModel& model, const Layout& layout, int side) {
  const auto regions = static_cast<Index>(side == 0 ? layout.rows() : layout.cols());
  const auto thirds = static_cast<Index>(side == 0 ? layout.cols() : layout.rows());
  const Index used = std::min<Index>(thirds, 64);
  DenseOf<float> sums = DenseOf<float>::Zero(regions, regions);
  DenseOf<float> lines(model.residuals.rows(), regions);
  for (Index k = 0; k < used; ++k) {
    const Index third = k * thirds / used;
    for (Index region = 0; region < regions; ++region) {
      if (layout.is_symmetric() && region == third) {
        lines.col(region).setZero();
        continue;
      }
      const std::size_t edge =
          side == 0 ? layout.index(region, third) : layout.index(third, region);
      lines.col(region) = model.residuals.col(static_cast<Index>(edge));
    }
    sums += product<float>(lines, Form::transposed, lines, Form::plain);
  }
  sums /= static_cast<float>(used);
  sums.diagonal().setOnes();
  return sums;
}

}  // namespace

EdgeSet RegionBlock::edges(const Layout& layout) const {
  EdgeSet all;
  for (const int row : sides[0]) {
    for (const int col : sides[clique ? 0 : 1]) {
      if (!clique || row < col) all.push_back(layout.index(row, col));
    }
  }
  std::sort(all.begin(), all.end());
  return all;
}

BlockVariance::BlockVariance(const EdgeModel& model, const Layout& layout) {
  likeness_[0] = region_likeness(model, layout, 0);
  likeness_[1] = layout.is_symmetric() ? likeness_[0] : region_likeness(model, layout, 1);
}

float BlockVariance::of_line(int side, std::span<const int> regions) const {
  float between = 0.0F;
  for (std::size_t k = 1; k < regions.size(); ++k) {
    const float* likeness = likeness_[side].col(regions[k]).data();
    float sum = 0.0F;
    for (std::size_t l = 0; l < k; ++l) sum += likeness[regions[l]];
    between += sum;
  }
  // The model is not trusted where it says that edges cancel.
  return static_cast<float>(regions.size()) + 2.0F * std::max(between, 0.0F);
}

float BlockVariance::of_clique(std::span<const int> regions) const {
  const auto size = static_cast<float>(regions.size());
  // With a mean likeness a, each edge meets 2 (size - 2) others by a, and all of them by about 2
  // a^2.
  const float a = (of_line(0, regions) - size) / (size * (size - 1.0F));
  return size * (size - 1.0F) / 2.0F * (1.0F + (size - 2.0F) * a * (2.0F + (size - 1.0F) * a));
}

}  // namespace spinnerfit
