// A flat parallel loop for reading files. Unlike the core's workers, it needs no Eigen or BLAS.
#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

#include "spinnerfit/options.hpp"

namespace spinnerfit::io {

struct ReadingThreads {
  /// Counts the calling thread; 0 is every core that the process may run on.
  int count = 0;
  Progress progress;

  /// Runs `task(0, scratch)` to `task(tasks - 1, scratch)`, with one scratch matrix a thread. If
  /// any throw, rethrows from the lowest index. Throws Cancelled if `progress` returns false.
  void for_each(std::string_view stage, std::size_t tasks,
                const std::function<void(std::size_t, Matrix&)>& task) const;
};

}  // namespace spinnerfit::io
