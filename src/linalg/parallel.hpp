// The threads of one job, with its progress and cancellation.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "linalg/blas_library.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

/// Loops may nest: a thread takes the outermost task that is left, and otherwise helps inside
/// another thread's task. Five folds thus keep two threads busy to the end. OpenMP would not
/// share threads between levels, and hangs in a host program that has forked.
class Workers {
 public:
  /// `threads` counts the calling thread; 0 is every core that the process may run on.
  explicit Workers(int threads, Progress progress = {});
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  /// Runs `task(0)` to `task(count - 1)`. If any throw, rethrows from the lowest index.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& task);

  /// The same, with at most so many of them under way.
  void for_each_few(std::size_t count, std::size_t at_once,
                    const std::function<void(std::size_t)>& task);

  /// Starts a stage that takes the job's progress up to `until` in `steps` steps. It has no effect
  /// inside a task, where a whole fit is only a part of the stage that runs it.
  void begin_stage(std::string name, double until, double steps);
  /// The same for a stage that takes this share of what is left.
  void begin_share(std::string name, double share, double steps);
  /// Makes the stages that follow a part of the job, which takes its progress up to `until`.
  void begin_part(double until);
  /// Counts steps of the current stage as done.
  void advance(double steps = 1.0);
  /// Counts all steps up to this one as done.
  void advance_to(double steps);
  /// Reports progress if it is due, and throws Cancelled if the job should stop.
  void checkpoint();

  /// Whether the caller runs inside a task of `for_each`.
  [[nodiscard]] bool in_task() const;

 private:
  struct Loop;

  Loop* open_loop(int least_depth);
  void run_one(Loop& loop, std::unique_lock<std::mutex>& lock);
  void wait_for_change(std::unique_lock<std::mutex>& lock);
  void announce_change();
  void serve();
  void report();

  SerialBlas serial_blas_;
  Progress progress_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point next_report_;
  std::exception_ptr progress_error_;
  std::string stage_;
  double part_from_ = 0.0;
  double part_until_ = 1.0;
  double stage_from_ = 0.0;
  double stage_until_ = 0.0;
  double stage_steps_ = 1.0;
  std::atomic<double> steps_done_ = 0.0;
  std::atomic<bool> cancelled_ = false;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<unsigned> changes_ = 0;
  std::vector<Loop*> loops_;
  bool closing_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace spinnerfit
