#pragma once

#include <vector>

#include "linalg/eigen.hpp"

namespace spinnerfit {

/// Non-negative unit vectors, one for each of the dominant groups of nodes in a graph. The graph
/// is symmetric and non-negative, with a zero diagonal and at least one edge.
std::vector<Vector> dominant_directions(const Dense& graph);

}  // namespace spinnerfit
