#include "read/containers/matlab_hdf5.hpp"

#include <array>

#include "cohort/refuse.hpp"
#include "read/containers/hdf5_handle.hpp"

namespace spinnerfit::io {
namespace {

constexpr const char* class_attribute = "MATLAB_class";

bool is_object_group(hid_t root, const char* name) {
  const Hdf5Handle object(H5Oopen(root, name, H5P_DEFAULT));
  if (H5Iget_type(object.id) != H5I_GROUP || H5Aexists(object.id, class_attribute) <= 0 ||
      H5Aexists(object.id, "MATLAB_sparse") != 0) {
    return false;
  }
  const Hdf5Handle attribute(H5Aopen(object.id, class_attribute, H5P_DEFAULT));
  const Hdf5Handle space(H5Aget_space(attribute.id));
  const Hdf5Handle type(H5Tcopy(H5T_C_S1));
  // Nor does matio know a structure as h5py writes its class.
  const Hdf5Handle stored(H5Aget_type(attribute.id));
  if (H5Tget_strpad(stored.id) == H5T_STR_NULLPAD) return true;
  std::array<char, 16> kind{};
  return H5Sget_simple_extent_npoints(space.id) == 1 && H5Tset_size(type.id, kind.size()) >= 0 &&
         H5Aread(attribute.id, type.id, kind.data()) >= 0 &&
         std::string_view(kind.data()) != "struct";
}

herr_t note_object_group(hid_t root, const char* name, const H5L_info_t* link, void* found) {
  if (link->type == H5L_TYPE_HARD && is_object_group(root, name))
    static_cast<Names*>(found)->emplace_back(name);
  return 0;
}

}  // namespace

Names mat73_objects(const std::string& path) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Hdf5Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
  Names groups;
  H5Lvisit(file.id, H5_INDEX_NAME, H5_ITER_NATIVE, note_object_group, &groups);
  return groups;
}

void disguise_mat73_objects(const std::string& path, const Names& groups) {
  constexpr std::string_view kind = "struct";
  const Hdf5Handle file(H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT));
  const Hdf5Handle space(H5Screate(H5S_SCALAR));
  const Hdf5Handle type(H5Tcopy(H5T_C_S1));
  H5Tset_size(type.id, kind.size());
  for (const std::string& name : groups) {
    const Hdf5Handle group(H5Oopen(file.id, name.c_str(), H5P_DEFAULT));
    H5Adelete(group.id, class_attribute);
    const Hdf5Handle attribute(
        H5Acreate2(group.id, class_attribute, type.id, space.id, H5P_DEFAULT, H5P_DEFAULT));
    if (H5Awrite(attribute.id, type.id, kind.data()) < 0)
      refuse("its object {} cannot be skipped; save the matrices by themselves", in_quotes(name));
  }
}

}  // namespace spinnerfit::io
