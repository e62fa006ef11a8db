// Formats that are not read, each named with the line that converts it.
#pragma once

#include <string>
#include <string_view>

namespace spinnerfit::io {

/// `bytes` are unpacked if they were gzip. R's files that are packed otherwise go by their `path`.
void refuse_unread_formats(std::string_view bytes, const std::string& path);

}  // namespace spinnerfit::io
