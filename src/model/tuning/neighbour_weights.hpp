#pragma once

#include "linalg/packed.hpp"

namespace spinnerfit {

/// The `base` weights, lowered for the edges whose two regions share neighbours in the estimate
/// and raised for the rest, with their mean kept. All three are packed. The estimate must have
/// an edge.
Vector neighbour_weights(const Layout& layout, const Vector& estimate, const Vector& base);

}  // namespace spinnerfit
