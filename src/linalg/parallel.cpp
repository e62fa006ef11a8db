#include "linalg/parallel.hpp"

#include <algorithm>
#include <exception>
#include <system_error>
#include <utility>

#include "linalg/system.hpp"
#include "spinnerfit/errors.hpp"

namespace spinnerfit {
namespace {

using Clock = std::chrono::steady_clock;

/// The task that this thread is running, if any.
struct Nesting {
  const Workers* workers = nullptr;
  int depth = 0;
};
thread_local Nesting nesting;

}  // namespace

struct Workers::Loop {
  const std::function<void(std::size_t)>& task;
  std::size_t count;
  int depth;
  std::size_t next = 0;
  std::size_t running = 0;
  std::size_t failed_at = 0;
  std::exception_ptr error = nullptr;
};

Workers::Workers(int threads, Progress progress) : progress_(std::move(progress)) {
  const int count = threads > 0 ? threads : available_cores();
  try {
    for (int i = 1; i < count; ++i) threads_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    // Fewer threads give the same results.
  }
}

Workers::~Workers() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
    announce_change();
  }
  for (std::thread& thread : threads_) thread.join();
}

bool Workers::in_task() const { return nesting.workers == this; }

void Workers::for_each(std::size_t count, const std::function<void(std::size_t)>& task) {
  if (in_task() && (count == 1 || threads_.empty())) {
    // No other thread could help, and the solver's loops are too short for a lock.
    checkpoint();
    for (std::size_t index = 0; index < count; ++index) {
      task(index);
      if (index + 1 < count) checkpoint();
    }
    return;
  }
  Loop loop{task, count, in_task() ? nesting.depth + 1 : 0};
  std::unique_lock lock(mutex_);
  loops_.push_back(&loop);
  if (count > 1) announce_change();
  while (loop.next < loop.count) run_one(loop, lock);
  while (loop.running > 0) {
    if (Loop* inner = open_loop(loop.depth + 1)) {
      run_one(*inner, lock);
    } else {
      wait_for_change(lock);
    }
    lock.unlock();
    report();
    lock.lock();
  }
  std::erase(loops_, &loop);
  lock.unlock();
  if (loop.depth == 0) checkpoint();
  if (loop.error) std::rethrow_exception(loop.error);
}

void Workers::for_each_few(std::size_t count, std::size_t at_once,
                           const std::function<void(std::size_t)>& task) {
  if (at_once >= count || at_once > threads_.size()) return for_each(count, task);
  std::atomic<std::size_t> next = 0;
  for_each(at_once, [&](std::size_t) {
    try {
      for (std::size_t index = next++; index < count; index = next++) task(index);
    } catch (...) {
      next = count;
      throw;
    }
  });
}

Workers::Loop* Workers::open_loop(int least_depth) {
  Loop* outermost = nullptr;
  for (Loop* loop : loops_) {
    if (loop->next == loop->count || loop->depth < least_depth) continue;
    if (outermost == nullptr || loop->depth < outermost->depth) outermost = loop;
  }
  return outermost;
}

void Workers::run_one(Loop& loop, std::unique_lock<std::mutex>& lock) {
  const std::size_t index = loop.next++;
  ++loop.running;
  lock.unlock();
  const Nesting outer = std::exchange(nesting, {this, loop.depth});
  std::exception_ptr error;
  try {
    checkpoint();
    loop.task(index);
  } catch (...) {
    error = std::current_exception();
  }
  nesting = outer;
  lock.lock();
  if (error && (!loop.error || index < loop.failed_at)) {
    loop.error = error;
    loop.failed_at = index;
    loop.next = loop.count;
  }
  if (--loop.running == 0 && loop.next == loop.count) announce_change();
}

void Workers::announce_change() {
  ++changes_;
  changed_.notify_all();
}

void Workers::wait_for_change(std::unique_lock<std::mutex>& lock) {
  // The solver's inner loops follow each other faster than a sleeping thread wakes.
  constexpr std::chrono::microseconds spin(300);
  constexpr std::chrono::milliseconds nap(50);
  const unsigned seen = changes_;
  lock.unlock();
  const Clock::time_point until = Clock::now() + spin;
  while (changes_ == seen && Clock::now() < until) std::this_thread::yield();
  lock.lock();
  changed_.wait_for(lock, nap, [&] { return changes_ != seen; });
}

void Workers::serve() {
  std::unique_lock lock(mutex_);
  while (!closing_) {
    if (Loop* loop = open_loop(0)) {
      run_one(*loop, lock);
    } else {
      wait_for_change(lock);
    }
  }
}

void Workers::begin_part(double until) {
  if (in_task()) return;
  part_from_ = stage_until_;
  part_until_ = until;
}

void Workers::begin_stage(std::string name, double until, double steps) {
  if (in_task()) return;
  stage_ = std::move(name);
  stage_from_ = stage_until_;
  stage_until_ = std::max(part_from_ + until * (part_until_ - part_from_), stage_from_);
  stage_steps_ = std::max(steps, 1e-9);
  steps_done_ = 0.0;
  next_report_ = {};
  checkpoint();
}

void Workers::begin_share(std::string name, double share, double steps) {
  if (in_task()) return;
  const double done = (stage_until_ - part_from_) / std::max(part_until_ - part_from_, 1e-9);
  begin_stage(std::move(name), done + share * (1.0 - done), steps);
}

void Workers::advance(double steps) {
  double done = steps_done_;
  while (!steps_done_.compare_exchange_weak(done, done + steps)) {
  }
  // However quick a stage is, the host hears of each quarter of it.
  const auto quarter = [&](double count) {
    return static_cast<int>(4.0 * std::min(count / stage_steps_, 1.0));
  };
  if (std::this_thread::get_id() == caller_ && quarter(done + steps) > quarter(done))
    next_report_ = {};
}

void Workers::advance_to(double steps) { advance(std::max(steps - steps_done_, 0.0)); }

void Workers::report() {
  if (!progress_ || cancelled_ || std::this_thread::get_id() != caller_) return;
  const Clock::time_point now = Clock::now();
  if (now < next_report_) return;
  next_report_ = now + std::chrono::milliseconds(100);
  const double share = std::min(1.0, steps_done_ / stage_steps_);
  try {
    cancelled_ = !progress_(stage_, stage_from_ + share * (stage_until_ - stage_from_));
  } catch (...) {
    progress_error_ = std::current_exception();
    cancelled_ = true;
  }
}

void Workers::checkpoint() {
  report();
  if (!cancelled_) return;
  if (progress_error_) std::rethrow_exception(progress_error_);
  throw Cancelled();
}

}  // namespace spinnerfit
