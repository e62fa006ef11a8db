// Which edges of an estimate count as selected.
#pragma once

#include <cstddef>
#include <vector>

#include "spinnerfit/stability.hpp"

namespace spinnerfit {

/// The options of the fit to the whole cohort. Throws InputError if the analysis's cannot be used.
Options whole_cohort_options(const StabilityOptions& options);

/// The most edges that one fit may select.
std::size_t selection_limit(const Layout& layout, const StabilityOptions& options);

/// The indices of the selected edges, rising. Edges that tie for the last place are all left out,
/// unless they are the strongest: no order of the regions may favour one of them.
std::vector<std::size_t> select_edges(const std::vector<double>& edges, double threshold,
                                      std::size_t limit);

}  // namespace spinnerfit
