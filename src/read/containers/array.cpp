#include "read/containers/array.hpp"

#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace spinnerfit::io {
namespace {

struct Half {
  std::uint16_t bits;

  explicit operator double() const {
    const std::uint32_t magnitude = bits & 0x7fffU;
    // Moved into a float's fields, a finite half is 2^112 times too small. Subnormal halves are
    // scaled as integers, since arithmetic on subnormal floats is slow.
    double value =
        magnitude < 0x400U ? magnitude * 0x1p-24 : std::bit_cast<float>(magnitude << 13U) * 0x1p112;
    if (magnitude == 0x7c00U) value = std::numeric_limits<double>::infinity();
    if (magnitude > 0x7c00U) value = std::numeric_limits<double>::quiet_NaN();
    const std::uint64_t sign = std::uint64_t{bits & 0x8000U} << 48U;
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(value) | sign);
  }
};

/// The long double of x86, on any processor. NumPy gives ARM's, which differs, the same name.
struct Extended {
  std::uint64_t digits;
  /// The sign and the exponent, and then padding.
  std::uint64_t rest;

  explicit operator double() const {
    const auto exponent = static_cast<int>(rest & 0x7fffU);
    if (exponent != 0 && digits >> 63U == 0)
      refuse("its numbers of 16 bytes are not those of an x86 processor; save them as float64");
    if (exponent == 0x7fff && digits << 1U != 0) return std::numeric_limits<double>::quiet_NaN();
    const double size = std::ldexp(static_cast<double>(digits), exponent - 16383 - 63);
    return (rest & 0x8000U) != 0 ? -size : size;
  }
};

template <typename Stored>
void convert_run(const char* from, std::size_t stride, bool swapped, std::span<double> out) {
  const auto convert = [&](auto swap) {
    for (std::size_t i = 0; i < out.size(); ++i) {
      out[i] = static_cast<double>(load_value<Stored>(from + i * stride * sizeof(Stored), swap));
    }
  };
  swapped ? convert(std::true_type()) : convert(std::false_type());
}

using Converter = void (*)(const char*, std::size_t, bool, std::span<double>);

Converter converter_for(const ElementType& type) {
  struct Known {
    char kind;
    std::size_t size;
    Converter convert;
  };
  static constexpr std::array<Known, 12> known{{
      {'f', 8, convert_run<double>},
      {'f', 4, convert_run<float>},
      {'f', 2, convert_run<Half>},
      {'f', 16, convert_run<Extended>},
      {'i', 1, convert_run<std::int8_t>},
      {'i', 2, convert_run<std::int16_t>},
      {'i', 4, convert_run<std::int32_t>},
      {'i', 8, convert_run<std::int64_t>},
      {'u', 1, convert_run<std::uint8_t>},
      {'u', 2, convert_run<std::uint16_t>},
      {'u', 4, convert_run<std::uint32_t>},
      {'u', 8, convert_run<std::uint64_t>},
  }};
  for (const Known& entry : known) {
    if (entry.kind == type.kind && entry.size == type.size) return entry.convert;
  }
  refuse("the array's elements are not real numbers of a known size");
}

Bytes bytes_of(Matrix matrix) {
  auto held = std::make_shared<const std::vector<double>>(std::move(matrix).release());
  return {{reinterpret_cast<const char*>(held->data()), held->size() * sizeof(double)}, held};
}

}  // namespace

Array::Array(Bytes block, ElementType element, Extents extents, StorageOrder order)
    : bytes(std::move(block)), type(element), shape(std::move(extents)), strides(shape.size()) {
  converter_for(type);
  double count = 1.0;
  for (const std::size_t extent : shape) count *= static_cast<double>(extent);
  if (!(count >= 1.0)) refuse("the array is empty ({})", describe_shape(shape));
  const double needed = count * static_cast<double>(type.size);
  if (needed > static_cast<double>(bytes.view.size())) {
    refuse("the file is truncated or damaged: it declares {} values in {:.0f} bytes, but holds {}",
           describe_shape(shape), needed, bytes.view.size());
  }
  std::size_t stride = 1;
  for (std::size_t step = 0; step < rank(); ++step) {
    const std::size_t axis = order == StorageOrder::column_major ? step : rank() - 1 - step;
    strides[axis] = stride;
    stride *= shape[axis];
  }
}

Array::Array(Matrix matrix) : shape{matrix.rows(), matrix.cols()}, strides{matrix.cols(), 1} {
  bytes = bytes_of(std::move(matrix));
}

Array Array::slice(std::size_t axis, std::size_t place) const {
  Array part = *this;
  part.offset += place * strides[axis];
  part.shape.erase(part.shape.begin() + static_cast<std::ptrdiff_t>(axis));
  part.strides.erase(part.strides.begin() + static_cast<std::ptrdiff_t>(axis));
  return part;
}

Array Array::transposed() const {
  Array turned = *this;
  std::reverse(turned.shape.begin(), turned.shape.end());
  std::reverse(turned.strides.begin(), turned.strides.end());
  return turned;
}

Array Array::without_single_axes(std::size_t least_rank) const {
  Array array = *this;
  for (std::size_t axis = rank(); axis-- > 0 && array.rank() > least_rank;) {
    if (shape[axis] == 1) array = array.slice(axis, 0);
  }
  return array;
}

void Array::copy_to(std::span<double> out) const {
  const Converter convert = converter_for(type);
  const std::size_t rows = rank() == 2 ? shape[0] : 1;
  const std::size_t cols = shape.back();
  for (std::size_t row = 0; row < rows; ++row) {
    convert(bytes.view.data() + (offset + row * strides[0]) * type.size, strides.back(),
            type.swapped, out.subspan(row * cols, cols));
  }
  const std::size_t reach = (rows - 1) * strides[0] + (cols - 1) * strides.back() + 1;
  if (reach == rows * cols)
    bytes.done_with(bytes.view.substr(offset * type.size, reach * type.size));
}

std::string NameList::own_heading() const {
  return column ? heading : heading.substr(heading.find_last_of("./") + 1);
}

std::string describe_shape(const Extents& shape) {
  std::string text;
  for (const std::size_t extent : shape) {
    text += (text.empty() ? "" : " x ") + std::to_string(extent);
  }
  return text.empty() ? "1" : text;
}

}  // namespace spinnerfit::io
