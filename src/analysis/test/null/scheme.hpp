// The choice of a test's null distribution: permutations, or random signs.
#pragma once

#include "analysis/test/edges/test_data.hpp"
#include "analysis/test/null/dependence.hpp"
#include "analysis/test/observation.hpp"

namespace spinnerfit {

/// One serves all contrasts, since they must draw alike.
class Scheme {
 public:
  Scheme(const TestData& data, const Sample& tested, const Dependence& dependence);

  [[nodiscard]] const Exchange& exchange() const { return exchange_; }
  /// What the covariates leave of a contrast's outcome, which is what moves. Random signs go to the
  /// residual under the statistic's own weights, whose roots these are.
  [[nodiscard]] Vector residual(Index contrast, const Vector& roots) const;
  [[nodiscard]] TestFacts facts(Index contrast) const;

 private:
  void check_edges(const Dependence& dependence);

  const TestData& data_;
  Exchange exchange_;
  TestFacts shared_;
};

}  // namespace spinnerfit
