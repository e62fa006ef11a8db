// How mne-connectivity lays out its netCDF files.
#pragma once

#include "read/containers/variables.hpp"

namespace spinnerfit::io {

/// The connections with their nodes' names. Nothing for a file of another layout.
std::optional<Contents> read_mne(const Container& container, const VariableRequest& request);

}  // namespace spinnerfit::io
