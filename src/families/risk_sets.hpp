// Who is at risk at each time of an event, and Breslow's estimate of the hazard there.
#pragma once

#include "families/outcomes.hpp"

namespace spinnerfit {

/// The distinct times of events are numbered as they rise, stratum by stratum. Tied events share
/// one, and a subject who is censored at that time is still at risk.
struct RiskSets {
  explicit RiskSets(const Outcomes& outcomes);

  struct Time {
    double time = 0.0;
    int stratum = 0;
    /// The weight of its events.
    double events = 0.0;
    /// Whether it is its stratum's last.
    bool last = true;
  };
  std::vector<Time> times;
  /// Each subject's last time at risk. It is 0 for one who never is, whose weight here is 0 too.
  std::vector<Index> last_at_risk;
  Vector weights;
};

/// The sums of weight * exp(eta) over those at risk, each divided by exp(shift) to stay in range.
struct RiskSums {
  RiskSums(const RiskSets& sets, const Vector& eta);

  /// For each time: the largest eta at risk, the sum, and the part of it that is at risk later too.
  Vector shifts, sums, later;
  /// Each subject's term, at its last time.
  Vector terms;
};

/// At each time, for a subject whose eta is 0.
Vector cumulative_hazards(const RiskSets& sets, const Vector& eta);

}  // namespace spinnerfit
