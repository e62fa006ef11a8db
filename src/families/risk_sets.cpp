#include "families/risk_sets.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <tuple>

namespace spinnerfit {

RiskSets::RiskSets(const Outcomes& outcomes)
    : last_at_risk(outcomes.outcome.size()), weights(outcomes.weights) {
  const auto event_weight = [&](Index i) { return outcomes.weights[i] * outcomes.events[i]; };
  const auto key = [&](Index i) {
    return std::tuple(outcomes.stratum(i), outcomes.outcome[i], event_weight(i) == 0.0, i);
  };
  std::vector<Index> order(last_at_risk.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index a, Index b) { return key(a) < key(b); });
  for (const Index i : order) {
    const bool begun = !times.empty() && times.back().stratum == outcomes.stratum(i);
    if (event_weight(i) > 0.0 && !(begun && times.back().time == outcomes.outcome[i])) {
      if (begun) times.back().last = false;
      times.push_back({outcomes.outcome[i], outcomes.stratum(i)});
    } else if (!begun) {
      weights[i] = 0.0;
      continue;
    }
    times.back().events += event_weight(i);
    last_at_risk[i] = std::ssize(times) - 1;
  }
}

RiskSums::RiskSums(const RiskSets& sets, const Vector& eta)
    : shifts(Vector::Constant(std::ssize(sets.times), std::numeric_limits<double>::lowest())),
      sums(Vector::Zero(shifts.size())),
      later(sums),
      terms(Vector::Zero(eta.size())) {
  for (Index i = 0; i < eta.size(); ++i) {
    const Index k = sets.last_at_risk[i];
    if (sets.weights[i] > 0.0) shifts[k] = std::max(shifts[k], eta[i]);
  }
  for (Index k = shifts.size(); k-- > 0;) {
    if (!sets.times[k].last) shifts[k] = std::max(shifts[k], shifts[k + 1]);
  }
  for (Index i = 0; i < eta.size(); ++i) {
    if (sets.weights[i] == 0.0) continue;
    const Index k = sets.last_at_risk[i];
    terms[i] = sets.weights[i] * std::exp(eta[i] - shifts[k]);
    sums[k] += terms[i];
  }
  for (Index k = shifts.size(); k-- > 0;) {
    if (sets.times[k].last) continue;
    const double fall = shifts[k + 1] - shifts[k];
    later[k] = fall == 0.0 ? sums[k + 1] : sums[k + 1] * std::exp(fall);
    sums[k] += later[k];
  }
}

Vector cumulative_hazards(const RiskSets& sets, const Vector& eta) {
  const RiskSums risk(sets, eta);
  Vector hazards(risk.sums.size());
  double sum = 0.0;
  for (Index k = 0; k < hazards.size(); ++k) {
    sum += sets.times[k].events / risk.sums[k] * std::exp(std::min(-risk.shifts[k], 600.0));
    hazards[k] = sum;
    if (sets.times[k].last) sum = 0.0;
  }
  return hazards;
}

}  // namespace spinnerfit
