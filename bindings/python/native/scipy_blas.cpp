// The routines that src/linalg/lapack.cpp calls, forwarded to those that SciPy offers to
// extensions. The package thus needs no BLAS of its own, at build time or later.
#include "scipy_blas.hpp"

#include <nanobind/nanobind.h>

#include <string>
#include <string_view>

#include "linalg/blas_library.hpp"

namespace spinnerfit::python {
namespace {

namespace nb = nanobind;

using Letter = const char*;
using Count = const int*;

template <typename Real>
struct Routines {
  void (*gemm)(Letter, Letter, Count, Count, Count, const Real*, const Real*, Count, const Real*,
               Count, const Real*, Real*, Count);
  void (*syrk)(Letter, Letter, Count, Count, const Real*, const Real*, Count, const Real*, Real*,
               Count);
  void (*syevd)(Letter, Letter, Count, Real*, Count, Real*, Real*, Count, int*, Count, int*);
  void (*gesdd)(Letter, Count, Count, Real*, Count, Real*, Real*, Count, Real*, Count, Real*, Count,
                int*, int*);
  void (*posv)(Letter, Count, Count, Real*, Count, Real*, Count, int*);
};

Routines<float> single_routines;
Routines<double> double_routines;

template <typename Function>
void find_routine(const char* module, const std::string& name, Function& routine) {
  const auto capsule =
      nb::cast<nb::capsule>(nb::module_::import_(module).attr("__pyx_capi__")[name.c_str()]);
  // A capsule's name is the routine's signature.
  if (std::string_view(capsule.name()).find(" int *") == std::string_view::npos) {
    throw nb::import_error("spinnerfit needs a SciPy whose Cython BLAS has 32-bit integers");
  }
  routine = reinterpret_cast<Function>(capsule.data(capsule.name()));
}

template <typename Real>
void find_routines(const std::string& precision, Routines<Real>& routines) {
  find_routine("scipy.linalg.cython_blas", precision + "gemm", routines.gemm);
  find_routine("scipy.linalg.cython_blas", precision + "syrk", routines.syrk);
  find_routine("scipy.linalg.cython_lapack", precision + "syevd", routines.syevd);
  find_routine("scipy.linalg.cython_lapack", precision + "gesdd", routines.gesdd);
  find_routine("scipy.linalg.cython_lapack", precision + "posv", routines.posv);
}

}  // namespace

void load_scipy_blas() {
  find_routines("s", single_routines);
  find_routines("d", double_routines);
  adopt_blas_threads(reinterpret_cast<const void*>(double_routines.gemm));
}

// These are hidden from other libraries. SciPy takes no lengths of the character arguments.
using Length = std::size_t;
extern "C" {

void sgemm_(Letter form_a, Letter form_b, Count m, Count n, Count k, const float* alpha,
            const float* a, Count lda, const float* b, Count ldb, const float* beta, float* c,
            Count ldc, Length, Length) {
  single_routines.gemm(form_a, form_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
}

void dgemm_(Letter form_a, Letter form_b, Count m, Count n, Count k, const double* alpha,
            const double* a, Count lda, const double* b, Count ldb, const double* beta, double* c,
            Count ldc, Length, Length) {
  double_routines.gemm(form_a, form_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
}

void ssyrk_(Letter triangle, Letter form, Count n, Count k, const float* alpha, const float* a,
            Count lda, const float* beta, float* c, Count ldc, Length, Length) {
  single_routines.syrk(triangle, form, n, k, alpha, a, lda, beta, c, ldc);
}

void dsyrk_(Letter triangle, Letter form, Count n, Count k, const double* alpha, const double* a,
            Count lda, const double* beta, double* c, Count ldc, Length, Length) {
  double_routines.syrk(triangle, form, n, k, alpha, a, lda, beta, c, ldc);
}

void ssyevd_(Letter job, Letter triangle, Count n, float* a, Count lda, float* values, float* work,
             Count lwork, int* iwork, Count liwork, int* info, Length, Length) {
  single_routines.syevd(job, triangle, n, a, lda, values, work, lwork, iwork, liwork, info);
}

void dsyevd_(Letter job, Letter triangle, Count n, double* a, Count lda, double* values,
             double* work, Count lwork, int* iwork, Count liwork, int* info, Length, Length) {
  double_routines.syevd(job, triangle, n, a, lda, values, work, lwork, iwork, liwork, info);
}

void dgesdd_(Letter job, Count m, Count n, double* a, Count lda, double* values, double* u,
             Count ldu, double* vt, Count ldvt, double* work, Count lwork, int* iwork, int* info,
             Length) {
  double_routines.gesdd(job, m, n, a, lda, values, u, ldu, vt, ldvt, work, lwork, iwork, info);
}

void dposv_(Letter triangle, Count n, Count nrhs, double* a, Count lda, double* b, Count ldb,
            int* info, Length) {
  double_routines.posv(triangle, n, nrhs, a, lda, b, ldb, info);
}

}  // extern "C"

}  // namespace spinnerfit::python
