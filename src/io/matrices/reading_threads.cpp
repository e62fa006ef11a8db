#include "io/matrices/reading_threads.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace spinnerfit::io {
namespace {

std::size_t cores_for_reading() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof(allowed), &allowed) == 0) {
    return static_cast<std::size_t>(CPU_COUNT(&allowed));
  }
#endif
  return std::thread::hardware_concurrency();
}

}  // namespace

void ReadingThreads::for_each(std::string_view stage, std::size_t tasks,
                              const std::function<void(std::size_t, Matrix&)>& task) const {
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::exception_ptr failure;
  std::size_t failed_at = tasks;
  const auto work = [&](bool reports) {
    Matrix scratch;
    for (std::size_t i = next++; i < tasks; i = next++) {
      try {
        const double done = static_cast<double>(i) / static_cast<double>(tasks);
        if (reports && progress && !progress(stage, done)) throw Cancelled();
        task(i, scratch);
      } catch (...) {
        next = tasks;
        const std::lock_guard lock(mutex);
        if (i < failed_at) failure = std::current_exception();
        failed_at = std::min(failed_at, i);
      }
    }
  };

  // Each thread holds one file and its matrix, and a disk feeds only so many.
  constexpr std::size_t most = 16;
  const std::size_t wanted = count > 0 ? static_cast<std::size_t>(count) : cores_for_reading();
  std::vector<std::thread> helpers;
  try {
    while (helpers.size() + 1 < std::min({wanted, tasks, most})) helpers.emplace_back(work, false);
  } catch (const std::system_error&) {
    // The threads that did start do all of the work.
  }
  work(true);
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace spinnerfit::io
