#pragma once

#include <string>

namespace spinnerfit::report {

/// A file for the caller to write, with its path inside the output folder.
struct Document {
  std::string path;
  std::string content;
};

}  // namespace spinnerfit::report
