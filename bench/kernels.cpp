// The speed of the solver's kernels, beside this machine's peak and beside BLAS and LAPACK.

#include <chrono>
#include <cstdio>
#include <limits>

#include "linalg/lapack.hpp"
#include "linalg/outer_spectrum.hpp"
#include "linalg/packed.hpp"
#include "linalg/parallel.hpp"

namespace spinnerfit {
namespace {

/// The least time of a call, over half a second of calls.
template <typename Work>
double seconds_for(Work work) {
  using Clock = std::chrono::steady_clock;
  double least = std::numeric_limits<double>::infinity();
  for (const auto end = Clock::now() + std::chrono::milliseconds(500); Clock::now() < end;) {
    const auto start = Clock::now();
    work();
    least = std::min(least, std::chrono::duration<double>(Clock::now() - start).count());
  }
  return least;
}

constexpr int peak_steps = 100'000;

using Pack16 [[gnu::vector_size(16)]] = float;
using Pack32 [[gnu::vector_size(32)]] = float;
using Pack64 [[gnu::vector_size(64)]] = float;

/// Independent multiply-adds in registers. Returns the number of operations.
template <typename Pack>
[[gnu::always_inline]] inline double multiply_add() {
  static volatile float unknown = 0.5F;
  constexpr int chains = 12;
  Pack sums[chains];
  for (Pack& sum : sums) sum = Pack{} + unknown;
  const Pack factor = Pack{} + unknown;
  for (int step = 0; step < peak_steps; ++step) {
#pragma GCC unroll 12
    for (Pack& sum : sums) sum = sum * factor + factor;
  }
  for (const Pack& sum : sums) unknown = sum[0] / 2;
  return 2.0 * peak_steps * chains * sizeof(Pack) / sizeof(float);
}

#ifdef __x86_64__
[[gnu::target("avx512f")]] double multiply_add_avx512() { return multiply_add<Pack64>(); }
[[gnu::target("avx2,fma")]] double multiply_add_avx2() { return multiply_add<Pack32>(); }
#endif

double peak_operations() {
#ifdef __x86_64__
  if (kernels::fastest<float>().name == "AVX-512") return multiply_add_avx512();
  if (kernels::fastest<float>().name == "AVX2") return multiply_add_avx2();
#endif
  return multiply_add<Pack16>();
}

void measure(Index regions, Index subjects, double peak, Workers& workers) {
  constexpr Index lanes = 16;
  const Layout layout = Layout::symmetric(regions);
  Rows<float> design(subjects, edge_count(layout));
  design.transposed().setRandom();
  const DenseOf<float> block = DenseOf<float>::Random(design.cols(), lanes);
  std::vector matrices(lanes, PaddedVector<float>(block.col(0)));
  std::vector correlations = matrices;
  std::vector signals(lanes, PaddedVector<float>(subjects));
  Batch<float> forth;
  Batch<float> back;
  for (Index lane = 0; lane < lanes; ++lane) {
    forth.add(matrices[lane], signals[lane]);
    back.add(signals[lane], correlations[lane]);
  }
  const double operations = 4e-9 * static_cast<double>(lanes * subjects * design.cols());
  const double ours = operations / seconds_for([&] {
                        design.multiply(forth, workers);
                        design.multiply_transposed(back, workers);
                      });
  const double blas =
      operations / seconds_for([&] {
        product<float>(design.transposed(), Form::plain,
                       product<float>(design.transposed(), Form::transposed, block, Form::plain),
                       Form::plain);
      });

  const PaddedVector<float> packed(Vector::Random(packed_size(layout)));
  const DenseOf<float> full = to_full(layout, (*packed).cast<double>()).cast<float>();
  OuterSpectrum<float> spectrum(regions);
  // About half of a random matrix's eigenvalues lie beyond 0.4 of its norm.
  const double threshold = 0.4 * spectrum.norm(packed.data());
  const double outer = seconds_for([&] { spectrum.find(packed.data(), threshold); });
  const double lapack = seconds_for([&] {
    DenseOf<float> copy = full;
    diagonalize(copy);
  });
  // The reduction, and turning half of the vectors back.
  const double eigen_operations = 7e-9 / 3 * static_cast<double>(regions * regions * regions);
  std::printf("| %td | %td | %.0f | %.0f%% | %.0f | %.0f | %.0f%% | %.0f |\n", regions, subjects,
              ours, 100 * ours / peak, blas, 1e6 * outer, 100 * eigen_operations / outer / peak,
              1e6 * lapack);
}

}  // namespace
}  // namespace spinnerfit

int main() {  // NOLINT(bugprone-exception-escape)
  using spinnerfit::measure;
  spinnerfit::Workers workers(1);
  double operations = 0.0;
  const double seconds =
      spinnerfit::seconds_for([&] { operations = spinnerfit::peak_operations(); });
  const double peak = 1e-9 * operations / seconds;
  std::printf("Peak of one core in single precision (%s): %.0f GFLOP/s\n\n",
              spinnerfit::kernels::fastest<float>().name.data(), peak);
  std::puts(
      "| p | n | Products, GFLOP/s | Of peak | `sgemm`, GFLOP/s | Eigenpairs, µs | Of peak | "
      "`ssyevd`, µs |\n"
      "| --- | --- | --- | --- | --- | --- | --- | --- |");
  measure(60, 120, peak, workers);
  measure(116, 192, peak, workers);
  measure(392, 260, peak, workers);
}
