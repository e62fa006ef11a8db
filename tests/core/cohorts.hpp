#pragma once

#include <cmath>
#include <random>

#include "spinnerfit/fit.hpp"

namespace spinnerfit {

/// Correlated edges, two covariates, and an outcome that follows a block of the first regions.
inline Cohort random_cohort(const Layout& layout, std::size_t subjects, unsigned seed,
                            Family family = Family::gaussian) {
  std::mt19937 generator(seed);
  std::normal_distribution<double> normal;
  Cohort cohort;
  cohort.layout = layout;
  cohort.edges = Matrix(subjects, layout.edges());
  cohort.covariates = Matrix(subjects, 2);
  for (double& value : cohort.covariates.values()) value = normal(generator);
  for (std::size_t i = 0; i < subjects; ++i) {
    const double shared = 0.5 * normal(generator);
    double eta = 0.3 * cohort.covariates(i, 0);
    layout.for_each_edge([&](std::size_t edge, std::size_t row, std::size_t col) {
      cohort.edges(i, edge) = shared + normal(generator);
      if (row < 3 && col < 3) eta += 0.3 * cohort.edges(i, edge);
    });
    if (family == Family::gaussian) {
      cohort.outcome.push_back(eta + 0.3 * normal(generator));
    } else if (family == Family::binomial) {
      cohort.outcome.push_back(eta + 0.8 * normal(generator) > 0.0 ? 1.0 : 0.0);
    } else {
      cohort.outcome.push_back(std::poisson_distribution<int>(std::exp(eta / 2))(generator));
    }
  }
  return cohort;
}

inline Options fixed_penalties(double nuclear, double l1, double tolerance = 1e-6) {
  Options options;
  options.lambda_nuclear = nuclear;
  options.lambda_l1 = l1;
  options.tolerance = tolerance;
  options.threads = 1;
  return options;
}

inline Options small_grid(Method method = Method::spinner) {
  Options options;
  options.method = method;
  options.grid_size = 5;
  options.folds = 3;
  options.threads = 1;
  return options;
}

}  // namespace spinnerfit
