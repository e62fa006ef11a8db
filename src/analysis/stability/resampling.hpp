#pragma once

#include <vector>

#include "cohort/sample.hpp"
#include "linalg/random.hpp"
#include "spinnerfit/stability.hpp"

namespace spinnerfit {

/// Subsamples or bootstrap samples of whole groups. Classes and events keep their balance.
class Resampling {
 public:
  /// Throws InputError if there are too few groups for resamples to differ.
  Resampling(const Sample& sample, const StabilityOptions& options);

  /// Copies of a subject keep its group, so that no fold splits them.
  [[nodiscard]] Sample draw(Random& random) const;

 private:
  using Groups = std::vector<std::vector<Index>>;

  [[nodiscard]] std::size_t quota(const Groups& stratum) const;

  Sample sample_;
  bool bootstrap_;
  double fraction_;
  std::vector<Groups> strata_;
};

}  // namespace spinnerfit
