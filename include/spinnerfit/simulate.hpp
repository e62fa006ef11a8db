// The simulated cohorts of Brzyski et al. (arXiv:2001.11548), section 4.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "spinnerfit/cohort.hpp"
#include "spinnerfit/matrix.hpp"

namespace spinnerfit {

/// The true B has three blocks on its diagonal, filled with 1, -signal and signal.
struct SimulationOptions {
  /// By default 150; of real matrices, the first 100 complete ones, or all if there are fewer.
  std::optional<std::size_t> n_subjects;
  /// By default 60; of real matrices, the first 148, or all if there are fewer.
  std::optional<std::size_t> n_regions;
  double signal = 1.0;
  /// The standard deviation of the outcome's error.
  double noise = 0.1;
  /// Scatters the blocks' regions, so that their order gives nothing away.
  bool shuffle_regions = false;
  std::uint64_t seed = 1;
};

struct Simulation {
  /// Each edge has mean 0 and standard deviation 1, unless it is constant.
  Cohort cohort;
  /// The B of outcome = <A, B> + error, with its diagonal.
  Matrix truth;
  /// Each region's block, from 1, or 0 if it is in none.
  std::vector<int> blocks;
};

/// Scenarios 1 and 2: independent normal edges, and blocks of 8 regions.
Simulation simulate(const SimulationOptions& options = {});

/// Scenario 3: the edges of real, symmetric matrices, and blocks of 6, 5 and 8 regions. Subjects
/// with a missing edge among the regions in use are passed over.
Simulation simulate(const Cohort& real, const SimulationOptions& options);

/// The paper's MSEr: |estimate - truth|^2 / |truth|^2, summed over entries off the diagonal.
double relative_error(const Matrix& estimate, const Matrix& truth);

}  // namespace spinnerfit
