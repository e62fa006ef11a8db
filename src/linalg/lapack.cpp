#include "linalg/lapack.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cstddef>
#include <mutex>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

// Fortran passes the length of each character argument after the others.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void dsyevd_(const char*, const char*, const int*, double*, const int*, double*, double*,
             const int*, int*, const int*, int*, std::size_t, std::size_t);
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

int narrow(Index size) { return static_cast<int>(size); }

void check_info(int info, const char* routine) {
  if (info != 0) {
    throw std::runtime_error(std::string(routine) + " failed with code " + std::to_string(info));
  }
}

Vector call_syevd(Dense& matrix, const char* job) {
  const int size = narrow(matrix.rows());
  Vector values(size);
  if (size == 0) return values;
  std::vector<double> work(1);
  std::vector<int> integers(1);
  const auto call = [&](int work_size, int integers_size) {
    int info = 0;
    dsyevd_(job, "L", &size, matrix.data(), &size, values.data(), work.data(), &work_size,
            integers.data(), &integers_size, &info, 1, 1);
    check_info(info, "dsyevd");
  };
  call(-1, -1);
  work.resize(static_cast<std::size_t>(work[0]));
  integers.resize(integers[0]);
  call(narrow(std::ssize(work)), narrow(std::ssize(integers)));
  return values;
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
  int (*get)() = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
  void (*set)(int) = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT,
                                                           "openblas_set_num_threads"));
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

Vector symmetric_eigenvalues(Dense matrix) { return call_syevd(matrix, "N"); }

SingularTriplets singular_triplets(Dense matrix) { return call_gesdd(matrix, true); }

Vector singular_values(Dense matrix) { return call_gesdd(matrix, false).values; }

bool solve_positive_definite(Dense matrix, Vector& right) {
  const int size = narrow(matrix.rows());
  const int one = 1;
  int info = 0;
  if (size > 0) dposv_("L", &size, &one, matrix.data(), &size, right.data(), &size, &info, 1);
  return info == 0;
}

Dense product(const Eigen::Ref<const Dense>& a, Form form_a, const Eigen::Ref<const Dense>& b,
              Form form_b) {
  const int rows = narrow(form_a == Form::plain ? a.rows() : a.cols());
  const int inner = narrow(form_a == Form::plain ? a.cols() : a.rows());
  const int cols = narrow(form_b == Form::plain ? b.cols() : b.rows());
  if (rows == 0 || inner == 0 || cols == 0) return Dense::Zero(rows, cols);
  Dense result(rows, cols);
  const int stride_a = narrow(a.outerStride());
  const int stride_b = narrow(b.outerStride());
  const double one = 1.0;
  const double zero = 0.0;
  dgemm_(letter(form_a), letter(form_b), &rows, &cols, &inner, &one, a.data(), &stride_a, b.data(),
         &stride_b, &zero, result.data(), &rows, 1, 1);
  return result;
}

void add_gram(const Eigen::Ref<const Dense>& a, Form form, Dense& sum) {
  if (a.size() == 0) return;
  const int size = narrow(sum.rows());
  const int inner = narrow(form == Form::plain ? a.cols() : a.rows());
  const int stride = narrow(a.outerStride());
  const double one = 1.0;
  dsyrk_("L", letter(form), &size, &inner, &one, a.data(), &stride, &one, sum.data(), &size, 1, 1);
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
