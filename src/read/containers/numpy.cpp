#include "read/containers/numpy.hpp"

#include <charconv>
#include <cstdint>

#include "read/bytes/limits.hpp"
#include "read/containers/pickled_list.hpp"
#include "read/text/decode.hpp"

namespace spinnerfit::io {
namespace {

struct NpyHeader {
  /// Such as "<f8"; empty for a structured type.
  std::string descr;
  StorageOrder order = StorageOrder::row_major;
  Extents shape;
  std::size_t data_offset = 0;

  [[nodiscard]] bool is_real() const {
    return descr.size() >= 3 && std::string_view("fiub").find(descr[1]) != std::string_view::npos;
  }
};

/// What follows a key in the header, which is a Python dictionary.
std::string_view npy_entry(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) refuse("the NumPy header is damaged: it has no '{}'", key);
  return trimmed(header.substr(colon + 1));
}

std::size_t npy_integer(std::string_view text) {
  if (text.ends_with('L')) text.remove_suffix(1);
  std::size_t value = 0;
  const auto result = std::from_chars(text.data(), text.data() + text.size(), value);
  if (result.ec != std::errc() || !is_digits(text)) {
    refuse("the NumPy header is damaged: {} is not a size", in_quotes(text));
  }
  return value;
}

Extents npy_shape(std::string_view entry) {
  const std::size_t close = entry.find(')');
  if (!entry.starts_with('(') || close == std::string_view::npos) {
    refuse("the NumPy header is damaged: its shape is not a tuple");
  }
  Extents shape;
  for (entry = trimmed(entry.substr(1, close - 1)); !entry.empty();) {
    const std::size_t comma = std::min(entry.find(','), entry.size());
    shape.push_back(npy_integer(trimmed(entry.substr(0, comma))));
    entry = trimmed(entry.substr(std::min(comma + 1, entry.size())));
  }
  return shape;
}

NpyHeader npy_header(std::string_view bytes) {
  if (!is_npy(bytes)) refuse("this is not a NumPy array");
  const int version = field_at<std::uint8_t>(bytes, 6, false);
  if (version < 1 || version > 3) refuse("version {} of the .npy format is unknown", version);
  const bool swapped = std::endian::native != std::endian::little;
  const std::size_t start = version == 1 ? 10 : 12;
  const std::size_t length = version == 1 ? field_at<std::uint16_t>(bytes, 8, swapped)
                                          : field_at<std::uint32_t>(bytes, 8, swapped);
  if (start + length > bytes.size()) refuse("the file is truncated: it ends inside its header");
  const std::string_view text = bytes.substr(start, length);

  NpyHeader header;
  header.data_offset = start + length;
  const std::string_view descr = npy_entry(text, "descr");
  if (descr.starts_with('\'') || descr.starts_with('"')) {
    header.descr = descr.substr(1, descr.find(descr[0], 1) - 1);
  }
  const std::string_view fortran = npy_entry(text, "fortran_order");
  if (fortran.starts_with("True")) {
    header.order = StorageOrder::column_major;
  } else if (!fortran.starts_with("False")) {
    refuse("the NumPy header is damaged: fortran_order is neither True nor False");
  }
  header.shape = npy_shape(npy_entry(text, "shape"));
  return header;
}

/// As `Container::names` gives them.
std::optional<Names> npy_names(Bytes bytes) {
  const NpyHeader header = npy_header(bytes.view);
  if (header.is_real()) {
    Array array = read_npy(std::move(bytes)).array;
    if (array.rank() == 0) array.shape = array.strides = {1};
    return numbers_as_text(array);
  }
  const std::string_view type = header.descr;
  const std::string_view data = bytes.view.substr(header.data_offset);
  double entries = 1.0;
  for (const std::size_t extent : header.shape) entries *= static_cast<double>(extent);
  if (type.size() < 2 || entries > static_cast<double>(data.size())) return std::nullopt;
  const auto count = static_cast<std::size_t>(entries);
  if (type[1] == 'O') {
    Names names = pickled_names(data);
    return names.size() == count ? std::optional(std::move(names)) : std::nullopt;
  }
  if (type[1] != 'U' && type[1] != 'S') return Names();
  const std::size_t letters = npy_integer(type.substr(2));
  const std::size_t step = type[1] == 'U' ? 4 : 1;
  const bool swapped = (type[0] == '>') == (std::endian::native == std::endian::little);
  if (letters == 0 || count > data.size() / step / letters) return std::nullopt;
  require_memory(32.0 * entries, "a list of names");
  Names names(count);
  for (std::size_t i = 0; i < names.size() * letters; ++i) {
    if (step == 1 && data[i] != '\0') names[i / letters] += data[i];
    const char32_t code = step == 1 ? 0 : load_value<std::uint32_t>(&data[i * step], swapped);
    if (code != 0) append_utf8(names[i / letters], code);
  }
  for (std::string& name : names) name = decoded_name(std::move(name));
  return names;
}

}  // namespace

bool is_npy(std::string_view bytes) { return bytes.starts_with("\x93NUMPY"); }

std::string describe_npy(std::string_view start) {
  const NpyHeader header = npy_header(start);
  return describe_shape(header.shape) + " " + header.descr;
}

Contents read_npy(Bytes bytes) {
  const NpyHeader header = npy_header(bytes.view);
  if (!header.is_real()) {
    refuse(
        "the array's type, {}, is not a float, integer or boolean; objects, records, text and "
        "complex numbers cannot be read",
        in_quotes(header.descr));
  }
  const char foreign = std::endian::native == std::endian::little ? '>' : '<';
  const ElementType type{header.descr[1] == 'b' ? 'u' : header.descr[1],
                         npy_integer(std::string_view(header.descr).substr(2)),
                         header.descr[0] == foreign};
  bytes.view.remove_prefix(header.data_offset);
  Contents contents;
  contents.format = "NumPy";
  contents.array = Array(std::move(bytes), type, header.shape, header.order);
  return contents;
}

Contents read_npz(const ZipArchive& archive, const VariableRequest& request) {
  constexpr std::string_view suffix = ".npy";
  constexpr std::size_t longest_header = 1U << 16U;
  Container container{"NumPy archive", {}, {}, {}};
  for (const std::string& member : archive.members()) {
    if (!member.ends_with(suffix)) continue;
    const NpyHeader header = npy_header(archive.read(member, longest_header));
    const bool as_stored =
        header.descr.size() > 1 && is_one_of(header.descr.substr(1, 1), {"U", "S"});
    container.variables.push_back({member.substr(0, member.size() - suffix.size()),
                                   describe_shape(header.shape) + " " + header.descr,
                                   header.is_real() ? header.shape : Extents(), header.shape,
                                   as_stored ? header.order : StorageOrder::row_major});
  }
  if (container.variables.empty())
    refuse("this ZIP archive holds no NumPy arrays; unpack it first");
  if (archive.has("format.npy") && archive.has("shape.npy") && archive.has("data.npy")) {
    refuse("this is a SciPy sparse matrix; save its .toarray() with NumPy");
  }
  container.numbers = [&](const std::string& name) {
    const std::string member = name + ".npy";
    return reading(fmt::format("{} ({})", name, describe_npy(archive.read(member, longest_header))),
                   [&] { return read_npy(Bytes::holding(archive.read(member))); });
  };
  container.names = [&](const std::string& name) {
    return npy_names(Bytes::holding(archive.read(name + ".npy")));
  };
  return read_container(container, request);
}

}  // namespace spinnerfit::io
