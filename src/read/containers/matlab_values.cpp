#include "read/containers/matlab_values.hpp"

#include "read/bytes/limits.hpp"
#include "read/containers/matlab.hpp"
#include "read/text/decode.hpp"

namespace spinnerfit::io {
namespace {

ElementType mat_element_type(matio_types type) {
  const std::size_t size = Mat_SizeOf(type);
  if (type == MAT_T_DOUBLE || type == MAT_T_SINGLE) return {'f', size};
  const bool is_signed =
      type == MAT_T_INT8 || type == MAT_T_INT16 || type == MAT_T_INT32 || type == MAT_T_INT64;
  return {is_signed ? 'i' : 'u', size};
}

std::vector<double> mat_numbers(const void* data, std::size_t count, matio_types type) {
  std::vector<double> numbers(count);
  if (count == 0) return numbers;
  if (data == nullptr) refuse("a variable is damaged: it has no data");
  const ElementType element = mat_element_type(type);
  const Bytes bytes{{static_cast<const char*>(data), count * element.size}, nullptr};
  Array(bytes, element, {count}, StorageOrder::row_major).copy_to(numbers);
  return numbers;
}

/// Compressed sparse columns.
Matrix mat_densified(const matvar_t& value) {
  const auto& sparse = *static_cast<const mat_sparse_t*>(value.data);
  require_matrix_size(value.dims[0], value.dims[1]);
  Matrix dense(value.dims[0], value.dims[1]);
  const std::vector<double> numbers = mat_numbers(sparse.data, sparse.ndata, value.data_type);
  if (sparse.njc != dense.cols() + 1) refuse("a sparse matrix is damaged");
  for (std::size_t col = 0; col < dense.cols(); ++col) {
    for (std::size_t k = sparse.jc[col]; k < sparse.jc[col + 1]; ++k) {
      if (k >= sparse.nir || k >= numbers.size() || sparse.ir[k] >= dense.rows()) {
        refuse("a sparse matrix is damaged");
      }
      dense(sparse.ir[k], col) = numbers[k];
    }
  }
  return dense;
}

/// Each character in UTF-8, in the order of storage.
Names mat_characters(const matvar_t& value) {
  Names characters;
  if (value.data_type == MAT_T_UTF8) {
    const std::string_view stored(static_cast<const char*>(value.data), value.nbytes);
    for (const char byte : stored) {
      const bool continues = (static_cast<unsigned char>(byte) & 0xc0U) == 0x80U;
      if (!continues || characters.empty()) characters.emplace_back();
      characters.back() += byte;
    }
    return characters;
  }
  const std::size_t size = std::max<std::size_t>(Mat_SizeOf(value.data_type), 1);
  for (const double code : mat_numbers(value.data, value.nbytes / size, value.data_type)) {
    append_utf8(characters.emplace_back(),
                static_cast<char32_t>(code >= 0 && code < 0x110000 ? code : 0));
  }
  return characters;
}

template <typename Get>
std::vector<MatValue> mat_parts(const MatValue& whole, Get get) {
  std::size_t count = whole->data == nullptr ? 0 : 1;
  for (const std::size_t extent : mat_shape(*whole)) count *= extent;
  std::vector<MatValue> parts;
  for (std::size_t i = 0; i < count; ++i) {
    matvar_t* part = get(i);
    if (part == nullptr) return {};
    parts.emplace_back(whole, part);
  }
  return parts;
}

}  // namespace

Extents mat_shape(const matvar_t& value) {
  return value.dims == nullptr ? Extents{0} : Extents(value.dims, value.dims + value.rank);
}

bool mat_is_real(const matvar_t& value) {
  return value.class_type >= MAT_C_SPARSE && value.class_type <= MAT_C_UINT64 &&
         value.isComplex == 0 && value.rank >= 2 && value.dims != nullptr;
}

bool mat_is_object(const matvar_t& value) {
  return mat_shape(value) == Extents{0, columns_in_place_of_object};
}

std::string mat_description(const matvar_t& value) {
  std::string_view kind = mat_is_real(value) ? "numeric" : "object";
  if (value.class_type == MAT_C_CELL) kind = "cell";
  if (value.class_type == MAT_C_STRUCT) kind = "struct";
  if (value.class_type == MAT_C_CHAR) kind = "char";
  if (value.class_type == MAT_C_SPARSE) kind = "sparse";
  if (value.class_type == MAT_C_EMPTY) kind = "empty";
  if (mat_is_object(value)) return "object";
  if (mat_shape(value) == Extents{0, 0}) return "empty";
  if (value.isLogical != 0) kind = "logical";
  if (value.isComplex != 0) kind = "complex";
  return fmt::format("{} {}", describe_shape(mat_shape(value)), kind);
}

std::vector<MatValue> mat_cells(const MatValue& value) {
  if (value->class_type != MAT_C_CELL) return {};
  return mat_parts(value,
                   [&](std::size_t i) { return Mat_VarGetCell(value.get(), static_cast<int>(i)); });
}

std::vector<MatValue> mat_fields(const MatValue& value, std::size_t field) {
  return mat_parts(
      value, [&](std::size_t i) { return Mat_VarGetStructFieldByIndex(value.get(), field, i); });
}

Array mat_array(const MatValue& value) {
  if (!mat_is_real(*value) || value->data == nullptr) {
    refuse("a variable ({}) holds no real numbers", mat_description(*value));
  }
  if (value->class_type == MAT_C_SPARSE) return Array(mat_densified(*value));
  return {{{static_cast<const char*>(value->data), value->nbytes}, value},
          mat_element_type(value->data_type),
          mat_shape(*value),
          StorageOrder::column_major};
}

Names mat_strings(const MatValue& value) {
  Names strings;
  for (const MatValue& cell : mat_cells(value)) {
    const Names inner = mat_strings(cell);
    strings.push_back(inner.empty() ? "" : inner.front());
  }
  if (value->class_type != MAT_C_CHAR || value->data == nullptr) return strings;
  const Names characters = mat_characters(*value);
  strings.resize(std::min(mat_shape(*value).at(0), characters.size()));
  for (std::size_t i = 0; i < characters.size() && !strings.empty(); ++i) {
    if (characters[i][0] != '\0') strings[i % strings.size()] += characters[i];
  }
  for (std::string& text : strings) text = decoded_name(std::move(text));
  return strings;
}

}  // namespace spinnerfit::io
