// Which edges to name, once the search has found where an effect lies.
#pragma once

#include <vector>

#include "analysis/test/statistics/scan/block_search.hpp"
#include "analysis/test/statistics/scan/edge_precision.hpp"

namespace spinnerfit {

struct NamedEdges {
  /// Those that probably hold the effect.
  EdgeSet edges;
  /// Those and the rest of their block, which a further search leaves out.
  EdgeSet covered;
};

/// The search's sizes are coarse, and its best score need not have the truest shape. So the winners
/// that overlap the best one are refined region by region, and the likeliest is named. `winners`
/// are by falling standardised score. Both sets are in rising order.
NamedEdges name_members(const std::vector<ScanWinner>& winners, const EdgeViews& views,
                        const TestData& data, const EdgePrecision& precision);

/// The share of the smaller set that is in the other. Both are in rising order.
double edge_overlap(const EdgeSet& a, const EdgeSet& b);

}  // namespace spinnerfit
