// A text file that has the path of one matrix on each line, as MRtrix3 takes.
#pragma once

#include "read/text/strings.hpp"

namespace spinnerfit::io {

/// The files in its order; empty if it is no such list. A relative path starts at the list's
/// folder, or else at the working directory.
Names read_path_list(const std::string& path, const std::string& encoding);

}  // namespace spinnerfit::io
