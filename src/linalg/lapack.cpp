#include "linalg/lapack.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <mutex>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "linalg/blas_library.hpp"

// Fortran passes the length of each character argument after the others. A routine that is added
// here needs a forwarder in bindings/python/native/scipy_blas.cpp.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void dsyevd_(const char*, const char*, const int*, double*, const int*, double*, double*,
             const int*, int*, const int*, int*, std::size_t, std::size_t);
void ssyevd_(const char*, const char*, const int*, float*, const int*, float*, float*, const int*,
             int*, const int*, int*, std::size_t, std::size_t);
void sgemm_(const char*, const char*, const int*, const int*, const int*, const float*,
            const float*, const int*, const float*, const int*, const float*, float*, const int*,
            std::size_t, std::size_t);
void ssyrk_(const char*, const char*, const int*, const int*, const float*, const float*,
            const int*, const float*, float*, const int*, std::size_t, std::size_t);
void dgesdd_(const char*, const int*, const int*, double*, const int*, double*, double*, const int*,
             double*, const int*, double*, const int*, int*, int*, std::size_t);
void dposv_(const char*, const int*, const int*, double*, const int*, double*, const int*, int*,
            std::size_t);
void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
            const double*, const int*, const double*, const int*, const double*, double*,
            const int*, std::size_t, std::size_t);
void dsyrk_(const char*, const char*, const int*, const int*, const double*, const double*,
            const int*, const double*, double*, const int*, std::size_t, std::size_t);
}
// NOLINTEND(readability-identifier-naming)

namespace spinnerfit {
namespace {

/// The routines count in 32 bits. Every size, stride and workspace passes through here.
int narrow(double size) {
  if (size <= std::numeric_limits<int>::max()) return static_cast<int>(size);
  throw InputError("the problem is too large for LAPACK, which would need " +
                   std::to_string(std::llround(size)) +
                   " entries in one array and counts only 2^31");
}

int narrow(Index size) { return narrow(static_cast<double>(size)); }

void check_info(int info, const char* routine) {
  if (info != 0) {
    throw std::runtime_error(std::string(routine) + " failed with code " + std::to_string(info));
  }
}

template <typename Real, typename Single, typename Double>
constexpr auto routine_for(Single single_routine, Double double_routine) {
  return std::get<sizeof(Real) / 8>(std::pair(single_routine, double_routine));
}

template <typename Real>
Vector call_syevd(DenseOf<Real>& matrix, const char* job) {
  const int size = narrow(matrix.rows());
  VectorOf<Real> values(size);
  if (size == 0) return {};
  std::vector<Real> work(1);
  std::vector<int> integers(1);
  const auto call = [&](int work_size, int integers_size) {
    int info = 0;
    routine_for<Real>(ssyevd_, dsyevd_)(job, "L", &size, matrix.data(), &size, values.data(),
                                        work.data(), &work_size, integers.data(), &integers_size,
                                        &info, 1, 1);
    check_info(info, "syevd");
  };
  // The query itself overflows, and then returns a small size.
  narrow(*job == 'V' ? 1.0 + (6.0 + 2.0 * size) * size : 0.0);
  call(-1, -1);
  // The size comes back as a Real, which may have rounded it down.
  work.resize(std::min<std::size_t>(static_cast<std::size_t>(1.001 * work[0]) + 1,
                                    std::numeric_limits<int>::max()));
  integers.resize(integers[0]);
  call(narrow(std::ssize(work)), narrow(std::ssize(integers)));
  return values.template cast<double>();
}

SingularTriplets call_gesdd(Dense& matrix, bool with_vectors) {
  const int rows = narrow(matrix.rows());
  const int cols = narrow(matrix.cols());
  const int count = std::min(rows, cols);
  const int vectors = with_vectors ? count : 0;
  SingularTriplets result{Dense(rows, vectors), Vector(count), Dense(vectors, cols)};
  std::vector<double> work(1);
  std::vector<int> integers(8 * static_cast<std::size_t>(count));
  const auto call = [&](int work_size) {
    int info = 0;
    dgesdd_(with_vectors ? "S" : "N", &rows, &cols, matrix.data(), &rows, result.values.data(),
            result.left.data(), &rows, result.right.data(), &count, work.data(), &work_size,
            integers.data(), &info, 1);
    check_info(info, "dgesdd");
  };
  if (count > 0) {
    narrow(with_vectors ? (7.0 + 4.0 * count) * count : 0.0);
    call(-1);
    work.resize(static_cast<std::size_t>(work[0]));
    call(narrow(std::ssize(work)));
  }
  result.right.transposeInPlace();
  return result;
}

const char* letter(Form form) { return form == Form::plain ? "N" : "T"; }

/// Looked up at run time, so that any BLAS can be linked.
struct BlasThreads {
  BlasThreads() { find_in(RTLD_DEFAULT); }

  void find_in(void* library) {
    for (const auto& [getter, setter] :
         {std::pair("openblas_get_num_threads", "openblas_set_num_threads"),
          std::pair("scipy_openblas_get_num_threads", "scipy_openblas_set_num_threads"),
          std::pair("MKL_Get_Max_Threads", "MKL_Set_Num_Threads")}) {
      get = reinterpret_cast<int (*)()>(dlsym(library, getter));
      set = reinterpret_cast<void (*)(int)>(dlsym(library, setter));
      if (get != nullptr && set != nullptr) return;
    }
  }

  int (*get)() = nullptr;
  void (*set)(int) = nullptr;
  std::mutex mutex;
  int holders = 0;
  int saved = 1;
};

BlasThreads& blas_threads() {
  static BlasThreads threads;
  return threads;
}

}  // namespace

Eigenpairs symmetric_eigenpairs(Dense matrix) {
  Vector values = call_syevd(matrix, "V");
  return {std::move(values), std::move(matrix)};
}

template <typename Real>
Vector diagonalize(DenseOf<Real>& matrix) {
  return call_syevd(matrix, "V");
}

Vector symmetric_eigenvalues(Dense matrix) { return call_syevd(matrix, "N"); }

SingularTriplets singular_triplets(Dense matrix) { return call_gesdd(matrix, true); }

Vector singular_values(Dense matrix) { return call_gesdd(matrix, false).values; }

bool solve_positive_definite(Dense matrix, Vector& right) {
  Dense column = right;
  const bool solved = solve_positive_definite(std::move(matrix), column);
  right = column;
  return solved;
}

bool solve_positive_definite(Dense matrix, Dense& right) {
  const int size = narrow(matrix.rows());
  const int count = narrow(right.cols());
  int info = 0;
  if (size > 0) dposv_("L", &size, &count, matrix.data(), &size, right.data(), &size, &info, 1);
  return info == 0;
}

template <typename Real>
DenseOf<Real> product(const Operand<Real>& a, Form form_a, const Operand<Real>& b, Form form_b) {
  const int rows = narrow(form_a == Form::plain ? a.rows() : a.cols());
  const int inner = narrow(form_a == Form::plain ? a.cols() : a.rows());
  const int cols = narrow(form_b == Form::plain ? b.cols() : b.rows());
  if (rows == 0 || inner == 0 || cols == 0) return DenseOf<Real>::Zero(rows, cols);
  DenseOf<Real> result(rows, cols);
  const int stride_a = narrow(std::max(a.outerStride(), a.rows()));
  const int stride_b = narrow(std::max(b.outerStride(), b.rows()));
  const Real one = 1;
  const Real zero = 0;
  routine_for<Real>(sgemm_, dgemm_)(letter(form_a), letter(form_b), &rows, &cols, &inner, &one,
                                    a.data(), &stride_a, b.data(), &stride_b, &zero, result.data(),
                                    &rows, 1, 1);
  return result;
}

template <typename Real>
DenseOf<Real> gram(const Operand<Real>& a, Form form) {
  const int size = narrow(form == Form::plain ? a.rows() : a.cols());
  const int inner = narrow(form == Form::plain ? a.cols() : a.rows());
  DenseOf<Real> result = DenseOf<Real>::Zero(size, size);
  if (a.size() == 0) return result;
  const int stride = narrow(std::max(a.outerStride(), a.rows()));
  const Real one = 1;
  routine_for<Real>(ssyrk_, dsyrk_)("L", letter(form), &size, &inner, &one, a.data(), &stride, &one,
                                    result.data(), &size, 1, 1);
  return result;
}

template Vector diagonalize(DenseOf<float>&);
template Vector diagonalize(Dense&);
template DenseOf<float> product<float>(const Operand<float>&, Form, const Operand<float>&, Form);
template Dense product<double>(const Operand<double>&, Form, const Operand<double>&, Form);
template DenseOf<float> gram<float>(const Operand<float>&, Form);
template Dense gram<double>(const Operand<double>&, Form);

void adopt_blas_threads(const void* routine) {
  Dl_info place{};
  if (dladdr(routine, &place) == 0) return;
  if (void* library = dlopen(place.dli_fname, RTLD_LAZY | RTLD_NOLOAD))
    blas_threads().find_in(library);
}

SerialBlas::SerialBlas() {
  BlasThreads& threads = blas_threads();
  const std::lock_guard lock(threads.mutex);
  if (threads.holders++ == 0 && threads.get != nullptr && threads.set != nullptr) {
    threads.saved = threads.get();
    threads.set(1);
  }
}

SerialBlas::~SerialBlas() {
  BlasThreads& threads = blas_threads();
  const std::lock_guard lock(threads.mutex);
  if (--threads.holders == 0 && threads.get != nullptr && threads.set != nullptr) {
    threads.set(threads.saved);
  }
}

}  // namespace spinnerfit
