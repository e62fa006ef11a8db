#pragma once

#include <vector>

#include "linalg/eigen.hpp"

namespace spinnerfit {

/// What was observed of some subjects: all that a family reads.
struct Outcomes {
  /// A number, a class from 0, or a time.
  Vector outcome;
  Vector weights;
  /// Beside a time, 1 for an event and 0 for censoring. Empty otherwise.
  Vector events;
  /// Subjects with the same label share a baseline hazard. Empty if all do.
  std::vector<int> strata;

  /// Gives the subject at `place` what another has in `from`. The stratum stays.
  void take(Index place, const Outcomes& from, Index other) {
    outcome[place] = from.outcome[other];
    weights[place] = from.weights[other];
    if (events.size() > 0) events[place] = from.events[other];
  }
  void trade(Index first, Index second) {
    std::swap(outcome[first], outcome[second]);
    std::swap(weights[first], weights[second]);
    if (events.size() > 0) std::swap(events[first], events[second]);
  }
  [[nodiscard]] int stratum(Index place) const { return strata.empty() ? 0 : strata[place]; }
};

}  // namespace spinnerfit
