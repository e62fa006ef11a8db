#include "analysis/test/statistics/scan/effect_grid.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace spinnerfit {
namespace {

/// With smaller effects, wide blocks of correlated noise would be named.
constexpr double least_effect_size = 1.3;
constexpr double lowest_binned_t = -4.0;
constexpr double effect_bin_width = 0.125;

/// That of a t whose effect is about this size, and varies by a quarter between edges.
double variance_under(double size) { return 1.0 + size * size / 16.0; }

double edge_log_ratio(double t, double size) {
  const double variance = variance_under(size);
  // Further down the wider distribution would win again.
  const double held = std::max(t, -size / (variance - 1.0));
  return 0.5 * (held * held - (held - size) * (held - size) / variance - std::log(variance));
}

/// A column for each size and share, and a row for each bin.
struct EffectGrid {
  static constexpr int sizes = 20;
  static constexpr std::array shares{1.0, 0.8,  0.65, 0.5,   0.37,  0.25,  0.16,
                                     0.1, 0.05, 0.02, 0.008, 0.003, 0.001, 0.0003};
  static constexpr Index cells = sizes * std::ssize(shares);

  Dense log_ratios = Dense::Zero(effect_bins, cells);
  Dense chances = Dense::Zero(effect_bins, cells);
  Dense means = Dense::Zero(effect_bins, cells);
  Vector log_priors = Vector(cells);

  EffectGrid() {
    for (Index cell = 0; cell < cells; ++cell) {
      const double size = least_effect_size * std::pow(1.15, cell % sizes);
      const double share = shares[cell / sizes];
      // A full block is as likely as all the loose ones together.
      log_priors[cell] = std::log(0.5 / sizes / (share == 1.0 ? 1.0 : shares.size() - 1.0));
      for (int bin = 1; bin < effect_bins; ++bin) {
        const double t = lowest_binned_t + (bin - 1) * effect_bin_width;
        const double with = share * std::exp(edge_log_ratio(t, size));
        log_ratios(bin, cell) = std::log(with + (1.0 - share));
        chances(bin, cell) = with / (with + (1.0 - share));
        means(bin, cell) = chances(bin, cell) * (t + (size - t) / variance_under(size));
      }
    }
  }
};

}  // namespace

std::uint8_t effect_bin(float t) {
  if (t == 0.0F) return 0;
  const double place = (t - lowest_binned_t) / effect_bin_width + 1.5;
  return static_cast<std::uint8_t>(std::clamp(place, 1.0, effect_bins - 1.0));
}

BlockEffect estimate_effect(const Vector& counts) {
  static const EffectGrid grid;
  Vector weights = grid.log_ratios.transpose() * counts;
  weights += grid.log_priors;
  const double most = weights.maxCoeff();
  BlockEffect effect{0.0, Vector::Zero(effect_bins), Vector::Zero(effect_bins),
                     Vector::Zero(effect_bins)};
  double total = 0.0;
  for (Index cell = 0; cell < weights.size(); ++cell) {
    if (weights[cell] < most - 12.0) continue;
    const double weight = std::exp(weights[cell] - most);
    total += weight;
    effect.log_ratios += weight * grid.log_ratios.col(cell);
    effect.chances += weight * grid.chances.col(cell);
    effect.means += weight * grid.means.col(cell);
  }
  effect.evidence = most + std::log(total);
  effect.log_ratios /= total;
  effect.chances /= total;
  effect.means /= total;
  return effect;
}

}  // namespace spinnerfit
