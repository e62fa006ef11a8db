// Which edges of an estimate count as selected.
#pragma once

#include <cstddef>
#include <vector>

namespace spinnerfit {

/// The indices of the selected edges, rising. Edges that tie for the last place are all left out,
/// unless they are the strongest: no order of the regions may favour one of them.
std::vector<std::size_t> select_edges(const std::vector<double>& edges, double threshold,
                                      std::size_t limit);

}  // namespace spinnerfit
