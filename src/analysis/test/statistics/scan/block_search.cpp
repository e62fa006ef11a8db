#include "analysis/test/statistics/scan/block_search.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/test/statistics/scan/block_growth.hpp"
#include "linalg/student.hpp"

namespace spinnerfit {
namespace {

/// The t that this many edges exceed by chance.
double height_for_count(const EdgeModel& model, double count) {
  const Student student(static_cast<double>(model.adjustment.degrees_of_freedom()));
  return student.height(std::min(count / static_cast<double>(model.t.rows()), 0.25));
}

/// Appends, place by place, the better of the winners that `search` finds for each sign.
template <typename Search>
void add_better_sign(const std::vector<int>& signs, std::vector<ScanWinner>& best, Search search) {
  const std::size_t first = best.size();
  for (const int sign : signs) {
    std::vector<ScanWinner> found;
    search(sign, found);
    best.resize(first + found.size());
    for (std::size_t k = 0; k < found.size(); ++k) {
      ScanWinner& kept = best[first + k];
      found[k].sign = sign;
      if (kept.sign == 0 || found[k].score > kept.score) kept = std::move(found[k]);
    }
  }
}

}  // namespace

BlockSearch::BlockSearch(const TestData& data, const EdgeModel& model,
                         const BlockVariance& variance)
    : data_(data),
      variance_(variance),
      // With half as many edges as nodes, chance alone would join most of them.
      heights_{height_for_count(model, data.graph.nodes / 8.0),
               height_for_count(model, data.graph.nodes / 3.0)},
      rare_height_(height_for_count(model, 1.5)) {}

std::vector<ScanWinner> BlockSearch::winners(const EdgeViews& views) const {
  std::vector<ScanWinner> best;
  add_better_sign(data_.signs, best, [&](int sign, std::vector<ScanWinner>& found) {
    add_strong_edges(views, false, sign, found);
    add_blocks({views.t.data(), data_.graph.ends.size()}, sign, found);
  });
  add_better_sign({1, -1}, best, [&](int sign, std::vector<ScanWinner>& found) {
    add_strong_edges(views, true, sign, found);
  });
  return best;
}

void BlockSearch::add_strong_edges(const EdgeViews& views, bool sharp, int sign,
                                   std::vector<ScanWinner>& found) const {
  const std::span<const float> values((sharp ? views.surprises : views.t).data(), views.t.size());
  const auto size = [&](std::size_t edge) { return sign * static_cast<double>(values[edge]); };
  EdgeSet strong = edges_above(values, sign, heights_.back());
  std::erase_if(strong,
                [&](Index edge) { return static_cast<float>(sign) * views.t[edge] <= 0.0F; });
  std::stable_sort(strong.begin(), strong.end(),
                   [&](std::size_t a, std::size_t b) { return size(a) > size(b); });
  for (const std::size_t count : {1, 3, 8, 20}) {
    ScanWinner& top = found.emplace_back();
    for (std::size_t k = 0; k < std::min(count, strong.size()); ++k) {
      top.score += static_cast<float>(size(strong[k]) - heights_.back());
      if (k == 0 || size(strong[k]) > rare_height_) top.edges.push_back(strong[k]);
    }
  }
  for (const double height : heights_) {
    EdgeSet above = strong;
    std::erase_if(above, [&](std::size_t edge) { return size(edge) <= height; });
    ScanWinner& best = found.emplace_back(ScanWinner{SetKind::connected});
    for (EdgeSet& set : data_.graph.connected_sets(above)) {
      double excess = 0.0;
      for (const std::size_t edge : set) excess += size(edge) - height;
      // The root makes its tail as light as the other kinds'.
      const auto score = static_cast<float>(std::sqrt(excess));
      if (score > best.score) best = {SetKind::connected, sign, score, {}, std::move(set)};
    }
  }
}

void BlockSearch::add_blocks(std::span<const float> t, int sign,
                             std::vector<ScanWinner>& found) const {
  const Layout& layout = data_.sample.layout();
  BlockGrowth growth(layout, t, sign, variance_);
  for (int side = 0; side < (layout.is_symmetric() ? 1 : 2); ++side) {
    growth.stars(side, found);
    growth.wide_blocks(side, found);
  }
  growth.square_blocks(found);
  if (layout.is_symmetric()) growth.cliques(found);
}

}  // namespace spinnerfit
