// The one place where bytes become text.
#pragma once

#include <string>

#include "cohort/names.hpp"
#include "read/bytes/bytes.hpp"

namespace spinnerfit::io {

/// UTF-8 without a byte-order mark, whose lines end in LF or CR LF. The input may be UTF-8, UTF-16
/// or UTF-32, with any line ends. Other text is in the code page `encoding`, by default
/// Windows-1252; if it does not look so, `warnings` gets a sentence. Clean input is not copied.
/// Binary data is refused.
Bytes decode_text(Bytes bytes, const std::string& encoding = {}, Names* warnings = nullptr);

void append_utf8(std::string& text, char32_t code);

/// A name whose file does not say how it is encoded: UTF-8, or else Windows-1252.
std::string decoded_name(std::string bytes);

}  // namespace spinnerfit::io
