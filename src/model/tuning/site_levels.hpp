// Where folds are sites, a held-out site's mean is unknown. That error is much the same for every
// candidate and is large, so its luck would decide the tuning, often for a flat model. Candidates
// are then compared with each site at its own level.
#pragma once

#include <vector>

#include "cohort/sample.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

class SiteLevels {
 public:
  /// The sites are the given folds or else the groups, if they are large and their mean outcomes
  /// differ beyond chance. The sample must outlive this.
  SiteLevels(const Sample& sample, const Options& options);

  /// If so, the next two change nothing.
  [[nodiscard]] bool empty() const { return sites_.empty(); }
  /// Linear predictors with the best intercept added for each site.
  [[nodiscard]] Vector refitted(Vector eta) const;
  /// Each predictor's values, less their weighted mean in each site.
  [[nodiscard]] Vector centred(Vector values, const Vector& weights) const;

 private:
  [[nodiscard]] bool outcomes_differ() const;

  const Sample& sample_;
  Family family_;
  /// The places of each site's subjects.
  std::vector<std::vector<Index>> sites_;
};

}  // namespace spinnerfit
