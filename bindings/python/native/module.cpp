// spinnerfit._core: the core's structures and functions, field for field. It is not public.
#include "convert.hpp"
#include "linalg/kernels.hpp"
#include "scipy_blas.hpp"

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace spinnerfit;
  python::load_scipy_blas();
  module.attr("version") = SPINNERFIT_VERSION;
  module.attr("vector_unit") = kernels::available<double>().front().name;
  python::bind_cohort(module);
  python::bind_fit(module);
  python::bind_tasks(module);
}
