// The process's signals and threads.
#pragma once

#include "cli/console.hpp"

namespace spinnerfit::cli {

/// To be called first in main. From then on, Ctrl-C ends the process at once, unless results are
/// being written: the writer tidies up first.
void prepare_process();

/// The threads to use when `requested` are asked for, 0 being all: no more than there are cores, or
/// than fit under a limit on address space.
int usable_threads(int requested, Console& console);

}  // namespace spinnerfit::cli
