#pragma once

namespace spinnerfit::cli {

/// On Linux, the program starts on one core. This gives it the others back, and returns their
/// number. Elsewhere it returns 0.
int reveal_cores();

}  // namespace spinnerfit::cli
