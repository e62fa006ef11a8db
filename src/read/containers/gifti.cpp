#include "read/containers/gifti.hpp"

#include <cstdint>
#include <pugixml.hpp>

#include "read/bytes/limits.hpp"

namespace spinnerfit::io {
namespace {

constexpr std::string_view xml_space = " \t\r\n";

std::string from_base64(std::string_view text) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  std::uint32_t pending = 0;
  unsigned bits = 0;
  for (const char c : text.substr(0, text.find('='))) {
    const std::size_t digit = digits.find(c);
    if (digit == std::string_view::npos) {
      if (xml_space.find(c) == std::string_view::npos) refuse("the Base64 data is damaged");
      continue;
    }
    pending = pending << 6U | static_cast<std::uint32_t>(digit);
    bits += 6;
    if (bits < 8) continue;
    bits -= 8;
    bytes += static_cast<char>(pending >> bits & 0xffU);
  }
  return bytes;
}

std::string doubles_from_ascii(std::string_view text) {
  require_memory(8.0 * static_cast<double>(text.size()), "its values");
  std::string bytes;
  for (std::size_t at = 0; (at = text.find_first_not_of(xml_space, at)) != std::string::npos;) {
    const std::string_view word = text.substr(at, text.find_first_of(xml_space, at) - at);
    const auto value = to_number(word);
    if (!value) refuse("{} in the data is not a number", in_quotes(word));
    bytes.append(std::bit_cast<std::array<char, sizeof(double)>>(*value).data(), sizeof(double));
    at += word.size();
  }
  return bytes;
}

ElementType gifti_type(pugi::xml_node array) {
  const std::string_view name = array.attribute("DataType").value();
  const bool big = std::string_view(array.attribute("Endian").value()) == "BigEndian";
  for (const std::string_view kind : {"FLOAT", "INT", "UINT"}) {
    for (const std::size_t size : {1U, 2U, 4U, 8U}) {
      if (name != fmt::format("NIFTI_TYPE_{}{}", kind, 8 * size)) continue;
      return {lowered(kind)[0], size, big != (std::endian::native == std::endian::big)};
    }
  }
  refuse("the data type {} is not a real number", in_quotes(name));
}

Array gifti_array(pugi::xml_node array) {
  if (is_one_of(array.attribute("Intent").value(),
                {"NIFTI_INTENT_POINTSET", "NIFTI_INTENT_TRIANGLE", "NIFTI_INTENT_LABEL"})) {
    refuse("this GIFTI file holds a surface or its labels, not a matrix");
  }
  const unsigned rank = array.attribute("Dimensionality").as_uint();
  if (rank != 1 && rank != 2) refuse("a GIFTI array has {} dimensions, not 1 or 2", rank);
  const Extents shape{array.attribute("Dim0").as_uint(),
                      rank == 2 ? array.attribute("Dim1").as_uint() : 1};
  const std::string_view encoding = array.attribute("Encoding").value();
  const std::string_view text = array.child("Data").text().get();
  const ElementType type = encoding == "ASCII" ? ElementType() : gifti_type(array);
  const double size = static_cast<double>(shape[0]) * static_cast<double>(shape[1]) *
                      static_cast<double>(type.size);
  if (!is_one_of(encoding, {"ASCII", "Base64Binary", "GZipBase64Binary"})) {
    refuse("the encoding {} cannot be read; save the data inside the file", in_quotes(encoding));
  }
  std::string data = encoding == "ASCII" ? doubles_from_ascii(text) : from_base64(text);
  if (encoding == "GZipBase64Binary") {
    require_plausible_inflation(static_cast<double>(data.size()), size);
    require_memory(size, "the array");
    data = is_gzip(data) ? gunzip(data) : inflate_start(data, static_cast<std::size_t>(size) + 16);
  }
  if (static_cast<double>(data.size()) != size) {
    refuse("the file is truncated or damaged: it declares {} values, but holds {}",
           describe_shape(shape), data.size() / type.size);
  }
  // nibabel writes text row by row, whatever order it declares.
  const std::string_view start =
      text.substr(std::min(text.find_first_not_of(xml_space), text.size()));
  const bool rows_of_text =
      encoding == "ASCII" && shape[0] > 1 &&
      doubles_from_ascii(start.substr(0, start.find('\n'))).size() == shape[1] * sizeof(double);
  const bool by_column =
      !rows_of_text &&
      std::string_view(array.attribute("ArrayIndexingOrder").value()) == "ColumnMajorOrder";
  return {Bytes::holding(std::move(data)), type, shape,
          by_column ? StorageOrder::column_major : StorageOrder::row_major};
}

}  // namespace

bool is_gifti(std::string_view bytes) {
  return bytes.find('<') < 8 && bytes.substr(0, 1024).find("<GIFTI") != std::string_view::npos;
}

Contents read_gifti(std::string_view bytes, bool time_series) {
  const auto tags = std::count(bytes.begin(), bytes.end(), '<');
  require_memory(2.0 * static_cast<double>(bytes.size()) + 150.0 * static_cast<double>(tags),
                 "the file");
  pugi::xml_document document;
  const auto parsed = document.load_buffer(bytes.data(), bytes.size());
  if (!parsed) refuse("the GIFTI file is truncated or damaged: {}", parsed.description());
  const auto nodes = document.child("GIFTI").children("DataArray");
  const auto count = static_cast<std::size_t>(std::distance(nodes.begin(), nodes.end()));
  if (count == 0) refuse("the GIFTI file holds no arrays");

  Contents contents;
  contents.format = "GIFTI";
  contents.array = gifti_array(*nodes.begin());
  if (count == 1) return contents;
  const Extents shape = contents.array.shape;
  const double size = 8.0 * static_cast<double>(count) * static_cast<double>(shape[0] * shape[1]);
  require_plausible_inflation(static_cast<double>(bytes.size()), size);
  require_memory(size, "its arrays");
  Matrix all(count, shape[0] * shape[1]);
  std::size_t next = 0;
  for (const pugi::xml_node node : nodes) {
    const Array array = gifti_array(node);
    if (array.shape != shape) {
      refuse("array {} is {}, but the first is {}", next + 1, describe_shape(array.shape),
             describe_shape(shape));
    }
    array.copy_to(all.row(next++));
  }
  contents.array = Array(std::move(all));
  if (shape[1] > 1) {
    contents.array.shape = {shape[0], shape[1], count};
    contents.array.strides = {shape[1], 1, shape[0] * shape[1]};
  } else if (time_series) {
    contents.time_in_rows = true;
  } else {
    contents.array = contents.array.transposed();
  }
  return contents;
}

}  // namespace spinnerfit::io
