// HDF5 files, netCDF-4 among them, with the layout of mne-connectivity.
#pragma once

#include <string>

#include "read/containers/variables.hpp"

namespace spinnerfit::io {

bool is_hdf5(std::string_view bytes);

/// `bytes` are the contents of the file at `path`. Datasets and attributes are its variables.
Contents read_hdf5(const std::string& path, const Bytes& bytes, const VariableRequest& request);

}  // namespace spinnerfit::io
