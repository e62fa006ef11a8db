// What the operating system allows this process. Linux says more than others do, and all that
// is special to it stays behind these functions.
#pragma once

#include <string>
#include <string_view>

namespace spinnerfit {

/// Those that the process may run on, and that its quota keeps busy.
int available_cores();

/// In bytes.
double available_memory();

/// Throws InputError, naming `what` and both amounts, unless the machine, the control group and the
/// process's limits all leave room.
void require_memory(double bytes, std::string_view what);

/// Such as "1.5 GB".
std::string size_in_words(double bytes);

}  // namespace spinnerfit
