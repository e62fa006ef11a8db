#include "linalg/kernels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

// The same source is compiled once for each vector unit, in a namespace of its own. Pragmas
// rather than compiler flags select the unit, so that any build system can compile this file.

namespace spinnerfit::kernels::portable {
constexpr Size vector_bytes = 16;
constexpr int registers = 16;
#include "linalg/kernels/table.inl"
}  // namespace spinnerfit::kernels::portable

#ifdef __x86_64__

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,fma")
#endif
namespace spinnerfit::kernels::avx2 {
constexpr Size vector_bytes = 32;
constexpr int registers = 16;
#include "linalg/kernels/table.inl"  // NOLINT(readability-duplicate-include)
}  // namespace spinnerfit::kernels::avx2
#ifdef __clang__
#pragma clang attribute pop
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,avx512vl,avx2,fma"))), \
                             apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq,avx512vl,avx2,fma")
#endif
namespace spinnerfit::kernels::avx512 {
constexpr Size vector_bytes = 64;
constexpr int registers = 32;
#include "linalg/kernels/table.inl"  // NOLINT(readability-duplicate-include)
}  // namespace spinnerfit::kernels::avx512
#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

#endif

namespace spinnerfit::kernels {

template <typename Real>
const std::vector<Table<Real>>& available() {
  static const std::vector<Table<Real>> tables = [] {
    std::vector<Table<Real>> found;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl")) {
      found.push_back(avx512::table<Real>("AVX-512"));
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
      found.push_back(avx2::table<Real>("AVX2"));
    }
#endif
    found.push_back(portable::table<Real>("128-bit"));
    return found;
  }();
  return tables;
}

template const std::vector<Table<float>>& available();
template const std::vector<Table<double>>& available();

}  // namespace spinnerfit::kernels
