#pragma once

namespace spinnerfit {

/// For a host that loads its BLAS privately, where SerialBlas would not find it: takes the thread
/// controls from the library that holds `routine`, or from one that it links. Call it before any
/// work.
void adopt_blas_threads(const void* routine);

}  // namespace spinnerfit
