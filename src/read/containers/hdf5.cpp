#include "read/containers/hdf5.hpp"

#include <map>

#include "read/bytes/limits.hpp"
#include "read/containers/hdf5_handle.hpp"
#include "read/containers/mne.hpp"
#include "read/text/decode.hpp"

namespace spinnerfit::io {
namespace {

/// A dataset, or one of an object's attributes.
struct Hdf5Place {
  std::string object;
  std::string attribute;
};

class Hdf5Values {
 public:
  Hdf5Values(hid_t file, const Hdf5Place& place)
      : is_attribute_(!place.attribute.empty()),
        value_(is_attribute_ ? H5Aopen_by_name(file, place.object.c_str(), place.attribute.c_str(),
                                               H5P_DEFAULT, H5P_DEFAULT)
                             : H5Dopen2(file, place.object.c_str(), H5P_DEFAULT)),
        type_(is_attribute_ ? H5Aget_type(value_.id) : H5Dget_type(value_.id)),
        space_(is_attribute_ ? H5Aget_space(value_.id) : H5Dget_space(value_.id)) {
    std::array<hsize_t, H5S_MAX_RANK> extents{};
    const int rank = H5Sget_simple_extent_dims(space_.id, extents.data(), nullptr);
    shape_.assign(extents.begin(), extents.begin() + std::max(rank, 0));
    if (shape_.empty()) shape_ = {H5Sget_simple_extent_type(space_.id) == H5S_SCALAR ? 1U : 0U};
  }

  [[nodiscard]] bool is_text() const { return H5Tget_class(type_.id) == H5T_STRING; }
  [[nodiscard]] bool is_compound() const { return H5Tget_class(type_.id) == H5T_COMPOUND; }

  [[nodiscard]] Variable variable(std::string name) const {
    const H5T_class_t kind = H5Tget_class(type_.id);
    // h5py stores booleans as an enumeration.
    const bool real = kind == H5T_INTEGER || kind == H5T_FLOAT || kind == H5T_ENUM;
    const char* other = is_text() ? " text" : " complex or compound";
    return {std::move(name), describe_shape(shape_) + (real ? " numeric" : other),
            real ? shape_ : Extents(),
            real || is_text() || is_compound() ? std::optional(shape_) : std::nullopt};
  }

  [[nodiscard]] Array numbers(std::size_t file_size) const {
    const bool single = H5Tget_class(type_.id) == H5T_FLOAT && H5Tget_size(type_.id) <= 4;
    const ElementType element{'f', single ? sizeof(float) : sizeof(double)};
    std::string block = read(single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE, file_size);
    return {Bytes::holding(std::move(block)), element, shape_, StorageOrder::row_major};
  }

  [[nodiscard]] Names text(std::size_t file_size) const {
    const Hdf5Handle type(H5Tget_native_type(type_.id, H5T_DIR_DEFAULT));
    std::string block = read(type.id, file_size);
    const std::size_t step = H5Tget_size(type.id);
    const bool pointers = H5Tis_variable_str(type.id) > 0;
    Names names;
    for (std::size_t at = 0; at < block.size(); at += step) {
      char* const held = pointers ? load_value<char*>(&block[at], false) : nullptr;
      std::string name = pointers ? (held == nullptr ? "" : held) : block.substr(at, step);
      H5free_memory(held);
      name.resize(std::min(name.find('\0'), name.size()));
      names.push_back(decoded_name(std::move(name)));
    }
    return names;
  }

 private:
  /// A dataset may say that its values are in other files, which the user did not name.
  void require_own_storage() const {
    const Hdf5Handle made(H5Dget_create_plist(value_.id));
    if (H5Pget_external_count(made.id) != 0 || H5Pget_layout(made.id) == H5D_VIRTUAL)
      refuse("its values are kept in other files; save them in this one");
    if (H5Pall_filters_avail(made.id) <= 0)
      refuse("its compression, such as lzf or Blosc, cannot be read; save it with gzip or none");
  }

  [[nodiscard]] std::string read(hid_t type, std::size_t file_size) const {
    auto size = static_cast<double>(H5Tget_size(type));
    for (const std::size_t extent : shape_) size *= static_cast<double>(extent);
    require_plausible_inflation(static_cast<double>(file_size), size);
    require_memory(is_text() ? 40.0 * size : size, "its values");
    if (!is_attribute_) require_own_storage();
    std::string block(static_cast<std::size_t>(size), '\0');
    if (block.empty()) return block;
    const herr_t status =
        is_attribute_ ? H5Aread(value_.id, type, block.data())
                      : H5Dread(value_.id, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, block.data());
    if (status < 0) refuse("its values are truncated or damaged");
    return block;
  }

  bool is_attribute_;
  Hdf5Handle value_;
  Hdf5Handle type_;
  Hdf5Handle space_;
  Extents shape_;
};

herr_t note_hdf5_object(hid_t /*root*/, const char* name, const H5L_info_t* link, void* found) {
  if (link->type == H5L_TYPE_HARD) static_cast<Names*>(found)->emplace_back(name);
  return 0;
}

herr_t note_hdf5_attribute(hid_t /*object*/, const char* name, const H5A_info_t* /*unused*/,
                           void* found) {
  // The others are the bookkeeping of netCDF, of PyTables and of HDF5's dimension scales.
  if (*name != '_' && !is_one_of(name, {"", "CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST"}))
    static_cast<Names*>(found)->emplace_back(name);
  return 0;
}

/// By the names that the variables get: an attribute's follows its object's.
std::map<std::string, Hdf5Place> hdf5_places(hid_t file) {
  Names objects{"."};
  if (H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, note_hdf5_object, &objects) < 0)
    refuse("the HDF5 file is truncated or damaged");
  std::map<std::string, Hdf5Place> places;
  for (const std::string& path : objects) {
    const Hdf5Handle object(H5Oopen(file, path.c_str(), H5P_DEFAULT));
    if (object.id < 0) refuse("the HDF5 file is damaged at {}", in_quotes(path));
    if (H5Iget_type(object.id) == H5I_DATASET) places[path] = {path, ""};
    Names attributes;
    H5Aiterate2(object.id, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, note_hdf5_attribute,
                &attributes);
    for (const std::string& name : attributes)
      places.try_emplace(path == "." ? name : fmt::format("{}/{}", path, name),
                         Hdf5Place{path, name});
  }
  return places;
}

/// A large file is left to the library, which would copy all that it is given in memory.
hid_t open_hdf5(const std::string& path, const Bytes& bytes) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  H5PLset_loading_state(0);
  const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // Many clusters' file systems have no locks.
  H5Pset_file_locking(access.id, false, true);
  if (bytes.mapped) return H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id);
  require_memory(2.0 * static_cast<double>(bytes.view.size()), "the file");
  H5Pset_fapl_core(access.id, 1U << 16U, false);
  H5Pset_file_image(access.id, const_cast<char*>(bytes.view.data()), bytes.view.size());
  return H5Fopen("/dev/null/in memory", H5F_ACC_RDONLY, access.id);
}

}  // namespace

bool is_hdf5(std::string_view bytes) { return bytes.starts_with("\x89HDF\r\n\x1a\n"); }

Contents read_hdf5(const std::string& path, const Bytes& bytes, const VariableRequest& request) {
  const std::lock_guard lock(hdf5_mutex());
  const Hdf5Handle file(open_hdf5(path, bytes));
  if (file.id < 0) refuse("the HDF5 file is truncated or damaged");
  const std::map<std::string, Hdf5Place> places = hdf5_places(file.id);
  const std::size_t size = bytes.view.size();
  Container container{"HDF5", {}, {}, {}};
  for (const auto& [name, place] : places) {
    Variable variable = Hdf5Values(file.id, place).variable(name);
    // An attribute describes the matrices, and is never they.
    if (!place.attribute.empty()) variable.shape.clear();
    container.variables.push_back(std::move(variable));
  }
  container.numbers = [&](const std::string& name) {
    Contents contents;
    contents.array =
        reading(name, [&] { return Hdf5Values(file.id, places.at(name)).numbers(size); });
    return contents;
  };
  container.names = [&](const std::string& name) {
    const Hdf5Values values(file.id, places.at(name));
    if (values.is_compound()) return std::optional<Names>();
    return std::optional(values.is_text() ? values.text(size)
                                          : numbers_as_text(values.numbers(size)));
  };
  VariableRequest rooted = request;
  if (rooted.name.starts_with('/')) rooted.name.erase(0, 1);
  if (auto contents = read_mne(container, rooted)) return std::move(*contents);
  return read_container(container, rooted);
}

}  // namespace spinnerfit::io
