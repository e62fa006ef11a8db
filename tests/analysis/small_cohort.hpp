#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

#include "linalg/random.hpp"
#include "spinnerfit/cohort.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

/// One covariate drives the outcome and every edge. `signal` is the effect of the edges among the
/// first three regions.
inline Cohort small_cohort(Family family, double signal, std::size_t subjects = 48,
                           std::size_t regions = 6, std::uint64_t seed = 1) {
  Random random(seed);
  Cohort cohort;
  cohort.layout = Layout::symmetric(regions);
  cohort.edges = Matrix(subjects, cohort.layout.edges());
  cohort.covariates = Matrix(subjects, 1);
  for (std::size_t i = 0; i < subjects; ++i) {
    const double covariate = cohort.covariates(i, 0) = random.normal();
    double eta = 0.7 * covariate;
    for (std::size_t edge = 0; edge < cohort.layout.edges(); ++edge) {
      const double own = random.normal();
      cohort.edges(i, edge) = own + covariate;
      if (edge < 3) eta += signal * own;
    }
    double outcome = eta + random.normal();
    if (family == Family::binomial) outcome = outcome > 0.0 ? 1.0 : 0.0;
    if (family == Family::poisson) outcome = std::floor(std::exp(1.0 + 0.4 * outcome));
    cohort.outcome.push_back(outcome);
  }
  return cohort;
}

inline Options quick_options(Family family = Family::gaussian) {
  Options options;
  options.family = family;
  options.grid_size = 4;
  options.grid_ratio = 0.05;
  options.folds = 3;
  options.threads = 1;
  return options;
}

}  // namespace spinnerfit
