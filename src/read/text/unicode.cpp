#include "read/text/unicode.hpp"

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <cstdint>
#include <limits>

#include "cohort/names.hpp"
#include "cohort/refuse.hpp"
#include "read/bytes/limits.hpp"

namespace spinnerfit::io {
namespace {

/// ICU counts in 32 bits, and a character may grow fourfold.
std::int32_t checked_text_length(std::string_view text) {
  if (text.size() > std::numeric_limits<std::int32_t>::max() / 4)
    refuse("the text is too long to convert; save it as UTF-8");
  require_memory(8.0 * static_cast<double>(text.size()), "decoding the text");
  return static_cast<std::int32_t>(text.size());
}

}  // namespace

std::string plain_label(std::string_view text) {
  const auto is_ascii = [](char c) { return static_cast<unsigned char>(c) < 0x80; };
  if (std::all_of(text.begin(), text.end(), is_ascii)) return std::string(trimmed(text));
  const auto given = icu::UnicodeString::fromUTF8({text.data(), checked_text_length(text)});
  icu::UnicodeString visible;
  for (std::int32_t at = 0; at < given.length(); at = given.moveIndex32(at, 1)) {
    const UChar32 code = given.char32At(at);
    // The joiners change how Persian, Indic scripts and emoji are drawn.
    const bool joiner = code == 0x200c || code == 0x200d;
    if (u_charType(code) == U_FORMAT_CHAR && !joiner) continue;
    visible.append(u_charType(code) == U_SPACE_SEPARATOR ? UChar32{' '} : code);
  }
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* const composer = icu::Normalizer2::getNFCInstance(status);
  if (composer != nullptr) visible = composer->normalize(visible, status);
  if (status > U_ZERO_ERROR) refuse("{} cannot be read: {}", in_quotes(text), u_errorName(status));
  std::string label;
  visible.toUTF8String(label);
  return std::string(trimmed(label));
}

std::string from_code_page(std::string_view bytes, const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  // To ICU, cp949 and cp950 are IBM's code pages, but to Windows, Python and R they are
  // Microsoft's.
  const std::string key = simplified(encoding);
  const std::string name =
      is_one_of(key, {"cp949", "cp950"}) ? "windows-" + key.substr(2) : encoding;
  const icu::LocalUConverterPointer converter(ucnv_open(name.c_str(), &status));
  if (status > U_ZERO_ERROR) {
    refuse("--encoding {} is unknown; names are such as windows-1251, koi8-r, gbk and shift_jis",
           in_quotes(encoding));
  }
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr,
                      &status);
  const icu::UnicodeString wide(bytes.data(), checked_text_length(bytes), converter.getAlias(),
                                status);
  if (status > U_ZERO_ERROR) refuse("the text is not in --encoding {}", encoding);
  std::string text;
  wide.toUTF8String(text);
  return text;
}

}  // namespace spinnerfit::io
