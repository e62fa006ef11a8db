// Whether vectors of edges were unfolded by the wrong triangle.
#pragma once

#include <span>

#include "spinnerfit/layout.hpp"

namespace spinnerfit {

/// `edges` has one packed row a subject, made from vectors that were taken to be in the order of
/// np.triu_indices if `read_as_upper`, and else in the packed order. True if their mean is far from
/// any correlation matrix, yet is one in the other order. It says nothing of other measures, and
/// seldom anything below 50 regions.
bool other_triangle_fits(const Layout& layout, std::span<const double> edges, bool read_as_upper);

}  // namespace spinnerfit
