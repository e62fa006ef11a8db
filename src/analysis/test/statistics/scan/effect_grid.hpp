// What the t of a block's edges may be: a share of them have an effect, of about one size.
#pragma once

#include <cstdint>

#include "linalg/eigen.hpp"

namespace spinnerfit {

/// What the t of a block say of its effect, averaged over the sizes and shares that they allow.
struct BlockEffect {
  /// The log likelihood ratio against no effect.
  double evidence = 0.0;
  /// For each bin of t: an edge's log likelihood ratio, the chance that it has the effect, and the
  /// effect to expect.
  Vector log_ratios;
  Vector chances;
  Vector means;
};

constexpr int effect_bins = 162;

/// Bin 0 tells nothing. It is for a t of exactly 0: an edge that does not vary, or is set aside.
std::uint8_t effect_bin(float t);

/// From the number of the block's edges in each bin, as if they were independent.
BlockEffect estimate_effect(const Vector& counts);

}  // namespace spinnerfit
