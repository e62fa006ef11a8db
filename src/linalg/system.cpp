#include "linalg/system.hpp"

#include <sys/resource.h>
#include <unistd.h>
#ifdef __linux__
#include <sched.h>
#endif

#include <algorithm>
#include <cmath>
#include <fstream>
#include <thread>

#include "linalg/control_group.hpp"
#include "spinnerfit/errors.hpp"

namespace spinnerfit {
namespace {

/// The number after `key` in one of Linux's files, where there is such a file.
double kernel_figure(const std::string& path, std::string_view key, double otherwise) {
  std::ifstream file(path);
  std::string word;
  while (file >> word && word != key) {
  }
  double value = 0.0;
  return file >> value ? value : otherwise;
}

}  // namespace

double available_memory() {
  const auto in_use = [](std::string_view key) {
    return 1024 * kernel_figure("/proc/self/status", key, 0.0);
  };
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  double room = 1024 * kernel_figure("/proc/meminfo", "MemAvailable:", physical / 1024);
  room = std::min(room, control_group_bytes() - in_use("RssAnon:"));
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    room = std::min(room, static_cast<double>(limit.rlim_cur) - in_use("VmSize:"));
  }
  return std::max(room, 0.0);
}

int available_cores() {
#ifdef __linux__
  // A batch scheduler's share of a node shows in the affinity mask, a container's in its quota.
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return cores_within_quota(CPU_COUNT(&allowed));
#endif
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

void require_memory(double bytes, std::string_view what) {
  // Asking the kernel costs more than reading a small matrix does.
  if (bytes < 32e6) return;
  const double room = available_memory();
  if (bytes <= room) return;
  throw InputError(std::string(what) + " would take " + size_in_words(bytes) +
                   " of memory, but only " + size_in_words(room) + " is available");
}

std::string size_in_words(double bytes) {
  const auto [unit, name] = bytes >= 1e12  ? std::pair(1e12, " TB")
                            : bytes >= 1e9 ? std::pair(1e9, " GB")
                                           : std::pair(1e6, " MB");
  const long long tenths = std::llround(std::min(10.0 * bytes / unit, 1e18));
  return std::to_string(tenths / 10) + '.' + std::to_string(tenths % 10) + name;
}

}  // namespace spinnerfit
