#include "linalg/rows.hpp"

#include <algorithm>
#include <array>

#include "linalg/parallel.hpp"

namespace spinnerfit {
namespace {

/// Calls `kernel` on a part of the matrix whose results start at entry `from` of each output.
template <typename Real, typename Stored, typename Kernel>
void run_on_part(Kernel kernel, kernels::Panel<Stored> part, Index from, const Batch<Real>& batch) {
  constexpr Index most = 48;
  std::array<Real*, most> outputs{};
  for (Index first = 0; first < std::ssize(batch.inputs); first += most) {
    const Index count = std::min(most, std::ssize(batch.inputs) - first);
    for (Index v = 0; v < count; ++v) outputs[v] = batch.outputs[first + v] + from;
    kernel(part, batch.inputs.data() + first, outputs.data(), count);
  }
}

Index parts_of(Index size, Index part) { return (size + part - 1) / part; }

template <typename Real, typename Stored>
auto product_kernels() {
  const kernels::Table<Real>& table = kernels::fastest<Real>();
  if constexpr (std::is_same_v<Stored, float>) {
    return std::pair(table.dot_single_rows, table.combine_single_rows);
  } else {
    return std::pair(table.dot_rows, table.combine_rows);
  }
}

}  // namespace

template <typename Real>
template <typename Value>
void Rows<Real>::multiply(const Batch<Value>& batch, Workers& workers) const {
  if (batch.inputs.empty()) return;
  const Index part = cols_ < 1024 ? 256 : 48;
  workers.for_each(parts_of(rows_, part), [&](std::size_t index) {
    const Index from = static_cast<Index>(index) * part;
    run_on_part<Value, Real>(product_kernels<Value, Real>().first,
                             {values_.data() + from * stride_, stride_,
                              std::min(part, rows_ - from), kernels::padded(cols_)},
                             from, batch);
  });
}

template <typename Real>
template <typename Value>
void Rows<Real>::multiply_transposed(const Batch<Value>& batch, Workers& workers) const {
  if (batch.inputs.empty()) return;
  const auto kernel = product_kernels<Value, Real>().second;
  const Index whole = cols_ / kernels::padding * kernels::padding;
  constexpr Index widest = 1728;
  constexpr Index block = 3 * kernels::padding;
  const Index part = block * parts_of(whole, block * std::max<Index>(1, parts_of(whole, widest)));
  workers.for_each(whole == 0 ? 0 : parts_of(whole, part), [&](std::size_t index) {
    const Index from = static_cast<Index>(index) * part;
    run_on_part<Value, Real>(
        kernel, {values_.data() + from, stride_, rows_, std::min(part, whole - from)}, from, batch);
  });
  if (whole == cols_) return;

  // The kernel writes whole vectors, and another output may follow the last entry.
  const Index count = std::ssize(batch.inputs);
  std::vector<Value> rests(count * kernels::padding);
  std::vector<Value*> outputs(count);
  for (Index v = 0; v < count; ++v) outputs[v] = &rests[v * kernels::padding];
  kernel({values_.data() + whole, stride_, rows_, kernels::padding}, batch.inputs.data(),
         outputs.data(), count);
  for (Index v = 0; v < count; ++v)
    std::copy_n(outputs[v], cols_ - whole, batch.outputs[v] + whole);
}

template void Rows<float>::multiply(const Batch<float>&, Workers&) const;
template void Rows<float>::multiply(const Batch<double>&, Workers&) const;
template void Rows<double>::multiply(const Batch<double>&, Workers&) const;
template void Rows<float>::multiply_transposed(const Batch<float>&, Workers&) const;
template void Rows<float>::multiply_transposed(const Batch<double>&, Workers&) const;
template void Rows<double>::multiply_transposed(const Batch<double>&, Workers&) const;

}  // namespace spinnerfit
