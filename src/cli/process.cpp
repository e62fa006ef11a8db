#include "cli/process.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <string_view>
#include <thread>

#include "cli/command.hpp"
#include "cli/hidden_cores.hpp"
#include "linalg/control_group.hpp"

namespace spinnerfit::cli {
namespace {

int core_count = 1;
bool stderr_is_terminal = false;

/// Dying of the signal, rather than exiting, lets a calling shell script stop too.
void stop_on_interrupt(int signal) {
  const std::string_view text = stderr_is_terminal ? "\r\033[Kinterrupted\n" : "interrupted\n";
  [[maybe_unused]] const auto written = write(STDERR_FILENO, text.data(), text.size());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_UNBLOCK, &all, nullptr);
  _exit(128 + signal);  // A container's first process outlives its own signal.
}

/// The part of a mapped file that was cut off can no longer be read.
void stop_on_lost_page(int /*signal*/) {
  const std::string_view text =
      "error: an input file changed while it was in use: it was cut short, or its disk failed. "
      "Nothing that was computed since then has been kept\n";
  [[maybe_unused]] const auto written = write(STDERR_FILENO, text.data(), text.size());
  _exit(static_cast<int>(Exit::bad_input));
}

}  // namespace

void prepare_process() {
  core_count = reveal_cores();
  if (core_count == 0)
    core_count = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
  stderr_is_terminal = isatty(STDERR_FILENO) != 0;
  std::signal(SIGINT, stop_on_interrupt);
  std::signal(SIGBUS, stop_on_lost_page);
  // A file that outgrows `ulimit -f` then fails as on a full disk, and is cleared away.
  std::signal(SIGXFSZ, SIG_IGN);
}

int usable_threads(int requested, Console& console) {
  // A thread reserves 200 MB (BLAS buffer, heap arena and stack). As much again is left for data.
  constexpr rlim_t space_per_thread = rlim_t{400} << 20U;
  rlimit space{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &space);
  const auto most = static_cast<int>(
      std::clamp<rlim_t>(space.rlim_cur / space_per_thread, 1, static_cast<rlim_t>(core_count)));
  if (requested > most) {
    console.warn(fmt::format("--threads {} is lowered to {}, because of {}", requested, most,
                             most < core_count ? "the memory limit" : "the cores available"));
  }
  return requested == 0 ? cores_within_quota(most) : std::min(requested, most);
}

}  // namespace spinnerfit::cli
