#include <cstdint>

#include "read/bytes/limits.hpp"
#include "read/containers/matlab.hpp"

namespace spinnerfit::io {
namespace {

/// Places and codes of the level 5 MAT format.
namespace mat5 {
constexpr std::size_t header_size = 128;
constexpr std::uint32_t matrix = 14;
constexpr std::uint32_t compressed = 15;
constexpr std::uint32_t cell_class = 1;
constexpr std::uint32_t struct_class = 2;
constexpr std::uint32_t object_class = 3;
constexpr std::uint32_t char_class = 4;
constexpr std::uint32_t first_numeric_class = 6;
constexpr std::uint32_t last_numeric_class = 15;
constexpr std::uint32_t opaque_class = 17;
/// Bytes a value, by data type.
constexpr std::array<int, 14> value_sizes{0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
}  // namespace mat5

struct MatElement {
  std::uint32_t type = 0;
  std::string_view data;
};

MatElement take_mat_element(std::string_view& rest, bool swapped) {
  const auto tag = field_at<std::uint32_t>(rest, 0, swapped);
  // Up to four bytes of data may share the tag's eight.
  const bool small = tag >> 16U != 0;
  const std::size_t start = small ? 4 : 8;
  const std::size_t size = small ? tag >> 16U : field_at<std::uint32_t>(rest, 4, swapped);
  if (size > rest.size() - start) {
    refuse("the file is truncated or damaged: a variable declares {} bytes, but {} are left", size,
           rest.size() - start);
  }
  const MatElement element{tag & 0xffffU, rest.substr(start, size)};
  const std::size_t padded =
      element.type == mat5::compressed ? start + size : (start + size + 7) / 8 * 8;
  rest.remove_prefix(std::min(padded, rest.size()));
  return element;
}

std::uint32_t take_mat_class(std::string_view& rest, bool swapped) {
  return field_at<std::uint32_t>(take_mat_element(rest, swapped).data, 0, swapped) & 0xffU;
}

/// A function handle, or an instance of a class such as string or table.
bool is_mat_object(std::uint32_t kind) {
  return kind == mat5::object_class || kind > mat5::last_numeric_class;
}

/// Returns whether the array is an object or holds one.
bool check_mat_matrix(std::string_view rest, bool swapped, int depth) {
  if (rest.empty()) return false;
  if (depth > 32) refuse("its cells or structures are nested more than 32 deep");
  const std::uint32_t kind = take_mat_class(rest, swapped);
  if (is_mat_object(kind)) return true;
  const std::string_view dimensions = take_mat_element(rest, swapped).data;
  Extents shape;
  double count = 1.0;
  for (std::size_t at = 0; at < dimensions.size(); at += 4) {
    shape.push_back(field_at<std::uint32_t>(dimensions, at, swapped));
    count *= static_cast<double>(shape.back());
  }
  take_mat_element(rest, swapped);  // The name.

  bool complete = true;
  if (kind >= mat5::first_numeric_class && count > 0) {
    const MatElement values = take_mat_element(rest, swapped);
    complete = values.type < mat5::value_sizes.size() &&
               count * mat5::value_sizes.at(values.type) == static_cast<double>(values.data.size());
  } else if (kind == mat5::cell_class || kind == mat5::struct_class || kind == mat5::char_class) {
    complete = count <= static_cast<double>(rest.size());
  }
  if (!complete) {
    refuse("the file is damaged: a variable declares {} values, but does not hold them",
           describe_shape(shape));
  }
  bool objects = false;
  while (!rest.empty()) {
    const MatElement part = take_mat_element(rest, swapped);
    if (part.type == mat5::matrix && check_mat_matrix(part.data, swapped, depth + 1))
      objects = true;
  }
  return objects;
}

std::string mat_words(std::initializer_list<std::size_t> words, bool swapped) {
  std::string bytes;
  for (const std::size_t word : words) {
    const auto raw = std::bit_cast<std::array<char, 4>>(static_cast<std::uint32_t>(word));
    bytes += swapped ? std::string(raw.rbegin(), raw.rend()) : std::string(raw.begin(), raw.end());
  }
  return bytes;
}

std::string_view take_stored_element(std::string_view& rest, bool swapped) {
  const std::string_view whole = rest;
  take_mat_element(rest, swapped);
  return whole.substr(0, whole.size() - rest.size());
}

/// An array that has been checked, with its tag, and with an empty array in place of each object.
std::string mat_matrix_without_objects(std::string_view data, bool swapped) {
  std::string_view rest = data;
  const std::uint32_t kind = rest.empty() ? 0 : take_mat_class(rest, swapped);
  std::string body;
  if (is_mat_object(kind)) {
    if (kind != mat5::opaque_class) take_mat_element(rest, swapped);  // The dimensions.
    // The flags of an array of doubles, its dimensions, its name and its values.
    body = mat_words({6, 8, mat5::first_numeric_class, 0, 5, 8, 0, columns_in_place_of_object},
                     swapped);
    body += take_stored_element(rest, swapped);
    body.resize((body.size() + 7) / 8 * 8);
    body += mat_words({9, 0}, swapped);
  } else if (kind == mat5::cell_class || kind == mat5::struct_class) {
    rest = data;
    for (std::size_t i = 0; !rest.empty(); ++i) {
      std::string_view stored = take_stored_element(rest, swapped);
      if (i < 3 || field_at<std::uint32_t>(stored, 0, swapped) != mat5::matrix) {
        body += stored;
      } else {
        body += mat_matrix_without_objects(take_mat_element(stored, swapped).data, swapped);
      }
    }
  } else {
    body = data;
  }
  return mat_words({mat5::matrix, body.size()}, swapped) + body;
}

/// A variable's array. If it is compressed, `inflated` receives the bytes.
std::string_view mat_variable(MatElement element, bool swapped, std::string& inflated) {
  if (element.type == mat5::compressed) {
    const std::size_t size = field_at<std::uint32_t>(inflate_start(element.data, 8), 4, swapped);
    require_plausible_inflation(static_cast<double>(element.data.size()),
                                static_cast<double>(size));
    require_memory(static_cast<double>(size), "a variable");
    // Asking for more than there is makes zlib verify the checksum.
    inflated = inflate_start(element.data, size + 16);
    std::string_view inner = inflated;
    element = take_mat_element(inner, swapped);
  }
  if (element.type != mat5::matrix) refuse("the file is damaged: a variable is not an array");
  return element.data;
}

}  // namespace

bool is_mat(std::string_view bytes) {
  return bytes.size() >= mat5::header_size && is_one_of(bytes.substr(126, 2), {"IM", "MI"}) &&
         (bytes[124] == 0 || bytes[125] == 0);
}

std::optional<std::string> check_mat_sizes(std::string_view bytes) {
  if (!is_mat(bytes)) return std::nullopt;
  const bool swapped = (bytes[126] == 'I') != (std::endian::native == std::endian::little);
  constexpr std::uint16_t hdf5_version = 0x200;
  if (field_at<std::uint16_t>(bytes, 124, swapped) == hdf5_version) return std::nullopt;

  std::optional<std::string> copy;
  for (std::string_view rest = bytes.substr(mat5::header_size); !rest.empty();) {
    const std::size_t start = bytes.size() - rest.size();
    std::string inflated;
    const std::string_view array = mat_variable(take_mat_element(rest, swapped), swapped, inflated);
    if (check_mat_matrix(array, swapped, 0)) {
      require_memory(
          static_cast<double>(2 * bytes.size() + 4 * array.size() + (copy ? copy->size() : 0)),
          "a copy without its objects");
      // The header's offset of the objects' own data would no longer be true.
      if (!copy) copy.emplace(bytes.substr(0, start)).replace(116, 8, 8, '\0');
      *copy += mat_matrix_without_objects(array, swapped);
    } else if (copy) {
      *copy += bytes.substr(start, bytes.size() - rest.size() - start);
    }
  }
  return copy;
}

}  // namespace spinnerfit::io
