#pragma once

#include <cstddef>

#include "spinnerfit/subnetworks.hpp"

namespace spinnerfit {

/// The permutations of one task. Its values are their scores, statistic by statistic. The last task
/// is full too, so that it stays right when more permutations are asked for.
constexpr std::size_t permutations_a_task = 50;
/// Those that put a statistic's parts on one scale, which no p-value counts.
constexpr std::size_t pilot_permutations = 100;

inline std::size_t tasks_of_test(const TestOptions& options) {
  return 2 + (static_cast<std::size_t>(options.permutations) - 1) / permutations_a_task;
}

}  // namespace spinnerfit
