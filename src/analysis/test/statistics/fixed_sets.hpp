// Sets of edges that were chosen without these subjects' outcomes, each tested by the t of a sum.
#pragma once

#include <memory>
#include <vector>

#include "analysis/test/statistics/statistic.hpp"

namespace spinnerfit {

struct FixedSet {
  /// Its sign is the predicted one, or 0 if there is none.
  CandidateSet set;
  /// One for each edge. Empty: all 1.
  std::vector<double> weights;
};

std::unique_ptr<Scorer> score_fixed_sets(const std::vector<FixedSet>& sets,
                                         const ScorerInputs& inputs);

}  // namespace spinnerfit
