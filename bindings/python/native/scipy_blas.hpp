#pragma once

namespace spinnerfit::python {

/// Finds SciPy's BLAS and LAPACK routines. It must run before any of the core does.
void load_scipy_blas();

}  // namespace spinnerfit::python
