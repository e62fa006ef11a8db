#include "analysis/test/statistics/scan/block_fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace spinnerfit {

BlockFitter::BlockFitter(const TestData& data, const EdgePrecision& precision,
                         const EdgeViews& views, int sign)
    : data_(data), precision_(precision), views_(views) {
  const Layout& layout = data.sample.layout();
  const auto rows = static_cast<Index>(layout.rows());
  // Small parameters favour blocks that use few of the roles.
  constexpr float rare = 0.1F;
  if (layout.is_symmetric()) {
    ranges_ = {{0, rows, {1.0F, rare, rare, rare}}};
  } else {
    ranges_ = {{0, rows, {1.0F, rare, 0.0F, 0.0F}},
               {rows, data.graph.nodes - rows, {1.0F, 0.0F, rare, 0.0F}}};
  }
  views_.t *= static_cast<float>(sign);
  views_.surprises *= static_cast<float>(sign);
}

EdgeSet BlockFitter::of_its_sign(EdgeSet edges) const {
  std::erase_if(edges, [&](Index edge) { return views_.t[edge] <= 0.0F; });
  return edges;
}

BlockFitter BlockFitter::without(const EdgeSet& edges) const {
  BlockFitter blind = *this;
  for (const std::size_t edge : edges) {
    blind.views_.t[static_cast<Index>(edge)] = blind.views_.surprises[static_cast<Index>(edge)] =
        0.0F;
  }
  return blind;
}

Roles BlockFitter::roles_of(const RegionBlock& block) const {
  Roles roles = Roles::Zero(data_.graph.nodes, 4);
  for (const int region : block.sides[0]) roles(region, block.clique ? 3 : 1) = 1.0F;
  for (const int region : block.sides[1]) roles(ranges_.back().first + region, 2) = 1.0F;
  for (Index node = 0; node < roles.rows(); ++node) roles(node, 0) = 1.0F - roles.row(node).sum();
  return roles;
}

void BlockFitter::update_edges(Beliefs& beliefs, const Roles& roles, float step) const {
  const Index edges = views_.surprises.size();
  for (Index edge = 0; edge < edges; ++edge) {
    const auto [a, b] = data_.graph.ends[edge];
    beliefs.inside[edge] = roles(a, 1) * (roles(b, 2) + roles(b, 3)) +
                           roles(a, 2) * (roles(b, 1) + roles(b, 3)) +
                           roles(a, 3) * (1.0F - roles(b, 0));
  }
  const auto estimate = [&] {
    Vector counts = Vector::Zero(effect_bins);
    for (Index edge = 0; edge < edges; ++edge) counts[beliefs.bins[edge]] += beliefs.inside[edge];
    beliefs.effect = estimate_effect(counts);
  };
  estimate();
  for (Index edge = 0; edge < edges; ++edge) {
    const auto mean = static_cast<float>(beliefs.effect.means[beliefs.bins[edge]]);
    float& effect = beliefs.effects[edge];
    effect += step * (beliefs.inside[edge] * mean - effect);
    if (std::abs(effect) < 0.02F) effect = 0.0F;
  }
  beliefs.crosstalk = precision_.crosstalk(beliefs.effects);
  for (Index edge = 0; edge < edges; ++edge) {
    if (views_.surprises[edge] == 0.0F) continue;
    beliefs.bins[edge] = effect_bin(views_.surprises[edge] - beliefs.crosstalk[edge]);
  }
  estimate();
}

float BlockFitter::update_roles(Roles& roles, const Beliefs& beliefs) const {
  DenseOf<float> gains = DenseOf<float>::Zero(roles.rows(), roles.rows());
  for (std::size_t edge = 0; edge < beliefs.bins.size(); ++edge) {
    const auto [a, b] = data_.graph.ends[edge];
    gains(a, b) = gains(b, a) = static_cast<float>(beliefs.effect.log_ratios[beliefs.bins[edge]]);
  }
  float change = 0.0F;
  for (const NodeRange& range : ranges_) {
    Eigen::Array4f counts = roles.middleRows(range.first, range.count).colwise().sum();
    for (Index node = range.first; node < range.first + range.count; ++node) {
      const auto gain_to = [&](int role) { return gains.col(node).dot(roles.col(role)); };
      const Eigen::Array4f to{0.0F, gain_to(1), gain_to(2), gain_to(3)};
      const Eigen::Array4f before = roles.row(node);
      counts -= before;
      Eigen::Array4f chances{0.0F, to[2] + to[3], to[1] + to[3], to.sum()};
      for (int role = 0; role < 4; ++role) {
        chances[role] +=
            range.prior[role] > 0.0F ? std::log(counts[role] + range.prior[role]) : -1e30F;
      }
      // Negligible chances become 0, since denormal numbers are slow.
      const float most = chances.maxCoeff();
      for (float& chance : chances) chance = chance > most - 15.0F ? std::exp(chance - most) : 0.0F;
      chances /= chances.sum();
      counts += chances;
      roles.row(node) = chances;
      change = std::max(change, (chances - before).abs().maxCoeff());
    }
  }
  return change;
}

double BlockFitter::log_prior_of(const Roles& roles) const {
  double sum = 0.0;
  for (const NodeRange& range : ranges_) {
    const double all = range.prior.sum();
    sum += std::lgamma(all) - std::lgamma(all + static_cast<double>(range.count));
    for (int role = 0; role < 4; ++role) {
      const double prior = range.prior[role];
      const double count = roles.col(role).segment(range.first, range.count).sum();
      if (prior > 0.0) sum += std::lgamma(prior + count) - std::lgamma(prior);
    }
  }
  for (Index k = 0; k < roles.size(); ++k) sum -= roles(k) * std::log(std::max(roles(k), 1e-30F));
  return sum;
}

BlockFit BlockFitter::fit(Roles roles) const {
  constexpr int most_sweeps = 15;
  // A chance of 0.4 serves the overlap with the truth better than one of a half.
  constexpr double least_chance = 0.4;
  // Neighbours that all took a full step at once would overshoot.
  constexpr float step = 0.7F;
  const Index edges = views_.surprises.size();
  Beliefs beliefs{std::vector<float>(edges), VectorOf<float>::Zero(edges), {}, {}, {}};
  for (const float t : views_.t) beliefs.bins.push_back(effect_bin(std::min(t, clearest_t)));
  update_edges(beliefs, roles, 1.0F);
  for (int round = 0; round < most_sweeps; ++round) {
    const float change = update_roles(roles, beliefs);
    update_edges(beliefs, roles, step);
    if (change < 0.02F && round > 1) break;
  }
  // The edges' own terms count the crosstalk of each pair twice.
  const double twice = 0.5 * beliefs.effects.dot(beliefs.crosstalk);
  BlockFit found{roles, {}, {}, beliefs.effect.evidence + twice + log_prior_of(roles)};
  for (Index edge = 0; edge < edges; ++edge) {
    const double inside = beliefs.inside[edge];
    if (inside * beliefs.effect.chances[beliefs.bins[edge]] > least_chance)
      found.likely.push_back(edge);
    if (inside > least_chance) found.inside.push_back(edge);
  }
  found.likely = of_its_sign(std::move(found.likely));
  return found;
}

}  // namespace spinnerfit
