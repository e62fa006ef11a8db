#include "linalg/rows.hpp"

#include <algorithm>
#include <array>

#include "linalg/parallel.hpp"

namespace spinnerfit {
namespace {

/// Calls `kernel` on a part of the matrix whose results start at entry `from` of each output.
template <typename Real, typename Kernel>
void run_on_part(Kernel kernel, kernels::Panel<Real> part, Index from, const Batch<Real>& batch) {
  constexpr Index most = 48;
  std::array<Real*, most> outputs{};
  for (Index first = 0; first < std::ssize(batch.inputs); first += most) {
    const Index count = std::min(most, std::ssize(batch.inputs) - first);
    for (Index v = 0; v < count; ++v) outputs[v] = batch.outputs[first + v] + from;
    kernel(part, batch.inputs.data() + first, outputs.data(), count);
  }
}

Index parts_of(Index size, Index part) { return (size + part - 1) / part; }

}  // namespace

template <typename Real>
void Rows<Real>::multiply(const Batch<Real>& batch, Workers& workers) const {
  if (batch.inputs.empty()) return;
  const Index part = cols_ < 1024 ? 256 : 48;
  workers.for_each(parts_of(rows_, part), [&](std::size_t index) {
    const Index from = static_cast<Index>(index) * part;
    run_on_part<Real>(kernels::fastest<Real>().dot_rows,
                      {values_.data() + from * stride_, stride_, std::min(part, rows_ - from),
                       kernels::padded(cols_)},
                      from, batch);
  });
}

template <typename Real>
void Rows<Real>::multiply_transposed(const Batch<Real>& batch, Workers& workers) const {
  if (batch.inputs.empty()) return;
  const Index cols = kernels::padded(cols_);
  constexpr Index widest = 1728;
  constexpr Index block = 3 * kernels::padding;
  const Index part = block * parts_of(cols, block * std::max<Index>(1, parts_of(cols, widest)));
  workers.for_each(cols == 0 ? 0 : parts_of(cols, part), [&](std::size_t index) {
    const Index from = static_cast<Index>(index) * part;
    run_on_part<Real>(kernels::fastest<Real>().combine_rows,
                      {values_.data() + from, stride_, rows_, std::min(part, cols - from)}, from,
                      batch);
  });
}

template class Rows<float>;
template class Rows<double>;

}  // namespace spinnerfit
