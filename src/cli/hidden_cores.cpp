#include "cli/hidden_cores.hpp"

#include <sched.h>

namespace spinnerfit::cli {

#if defined(__linux__) && defined(__GLIBC__)
namespace {

// While it is being loaded, OpenBLAS starts a thread for each core that it sees. We never use them,
// yet each spins for a while and reserves 128 MB. So until main, the process sees one core. Setting
// OPENBLAS_NUM_THREADS cannot do this: the C library installs the environment after this hook.
cpu_set_t allowed_cores;

void hide_cores(int /*argc*/, char** /*argv*/, char** /*environment*/) {
  const int current = sched_getcpu();
  if (current < 0 || sched_getaffinity(0, sizeof allowed_cores, &allowed_cores) != 0) return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(current, &one);
  sched_setaffinity(0, sizeof one, &one);
}

[[gnu::used, gnu::section(".preinit_array")]] auto* const before_libraries = &hide_cores;

}  // namespace

int reveal_cores() {
  const int count = CPU_COUNT(&allowed_cores);
  if (count > 0) sched_setaffinity(0, sizeof allowed_cores, &allowed_cores);
  return count;
}
#else
int reveal_cores() { return 0; }
#endif

}  // namespace spinnerfit::cli
