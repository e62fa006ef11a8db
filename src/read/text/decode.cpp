#include "read/text/decode.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>

#include "read/bytes/limits.hpp"
#include "read/text/unicode.hpp"

namespace spinnerfit::io {
namespace {

/// The length of the well-formed UTF-8 character at the start, or 0.
std::size_t utf8_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length == 0) return 1;
  if (length == 1 || length > 4 || length > text.size()) return 0;
  char32_t code = lead & (0x7fU >> length);
  for (const char c : text.substr(1, length - 1)) {
    if ((static_cast<unsigned char>(c) & 0xc0U) != 0x80U) return 0;
    code = code << 6U | (static_cast<unsigned char>(c) & 0x3fU);
  }
  constexpr std::array<char32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code < 0xe000;
  return code >= least.at(length) && code <= 0x10ffff && !surrogate ? length : 0;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    constexpr std::uint64_t high_bits = 0x8080808080808080;
    const bool ascii =
        text.size() >= 8 && (load_value<std::uint64_t>(text.data(), false) & high_bits) == 0;
    const std::size_t length = ascii ? 8 : utf8_length(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

/// What is valid UTF-8 stays, as in a file that was pasted together from two sources.
std::string from_windows_1252(std::string_view bytes) {
  // Only 0x80 to 0x9f differ from Unicode's first 256 characters. The five that have no meaning
  // stay apart, so that no two labels become one.
  constexpr std::u16string_view specials =
      u"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";
  static_assert(specials.size() == 32);
  std::string text;
  while (!bytes.empty()) {
    const std::size_t length = utf8_length(bytes);
    const char32_t code = static_cast<unsigned char>(bytes[0]);
    text += bytes.substr(0, length);
    if (length == 0) append_utf8(text, code < 0xa0 ? char32_t{specials[code - 0x80]} : code);
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text;
}

/// Western words are mostly ASCII letters, and have no signs such as ³ or ‰ between them.
bool looks_western(std::string_view word) {
  std::size_t ascii = 0;
  std::size_t run = 0;
  for (std::size_t at = 0; at < word.size(); ++at) {
    const auto byte = static_cast<unsigned char>(word[at]);
    ascii += byte < 0x80 ? 1 : 0;
    run = byte < 0x80 ? 0 : run + 1;
    const auto among = [&](std::string_view any) { return any.find(word[at]) != any.npos; };
    const bool letter = byte < 0x80 || byte >= 0xc0 || among("\x8a\x8c\x8e\x9a\x9c\x9e");
    const bool inside = at > 0 && at + 1 < word.size();
    const bool odd_sign = (byte <= 0x90 && !among("\x80\x84\x85")) || (byte == 0x92 && at == 0) ||
                          (inside && !among("\x92\x96\x97\xad\xb0\xb1\xb4\xb5\xb7"));
    if (run > 2 || (!letter && odd_sign)) return false;
  }
  if (ascii > 0) return true;
  return word.size() == 1 && (static_cast<unsigned char>(word[0]) < 0xc0 ||
                              is_one_of(word, {"\xd7", "\xe0", "\xe8", "\xe9"}));
}

/// The first word that is not UTF-8, and would be no word in Windows-1252.
std::string_view first_foreign_word(std::string_view bytes) {
  const auto in_word = [](char c) { return is_letter(c) && c != '\xa0'; };
  for (const auto* at = bytes.begin(); at != bytes.end();) {
    const auto* const start = std::find_if(at, bytes.end(), in_word);
    at = std::find_if_not(start, bytes.end(), in_word);
    const std::string_view word(start, at);
    if (!is_utf8(word) && !looks_western(word)) return word;
  }
  return {};
}

std::string from_legacy_text(std::string_view bytes, const std::string& encoding, Names* warnings) {
  if (!encoding.empty()) return from_code_page(bytes, encoding);
  if (const auto word = warnings == nullptr ? "" : first_foreign_word(bytes); !word.empty()) {
    warnings->push_back(fmt::format(
        "The text is not UTF-8, and was read as Windows-1252, in which {} looks wrong. Name its "
        "code page, as in --encoding windows-1251, gbk or shift_jis, or save it as UTF-8.",
        in_quotes(from_windows_1252(word))));
  }
  return from_windows_1252(bytes);
}

/// By the mark, or else by the zero bytes of the first two characters.
std::optional<std::endian> utf16_order(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe")) return std::endian::little;
  if (bytes.starts_with("\xfe\xff")) return std::endian::big;
  if (bytes.size() < 4) return std::nullopt;
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) return std::endian::little;
  if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0) return std::endian::big;
  return std::nullopt;
}

std::string from_utf16(std::string_view bytes, std::endian order) {
  if (bytes.size() % 2 != 0) refuse("the UTF-16 text is truncated");
  const auto unit = [&](std::size_t at) -> char32_t {
    return at < bytes.size() ? load_value<char16_t>(&bytes[at], order != std::endian::native) : 0;
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if ((code & 0xfc00U) == 0xd800 && (unit(at + 2) & 0xfc00U) == 0xdc00) {
      at += 2;
      code = 0x10000 + ((code & 0x3ffU) << 10U) + (unit(at) & 0x3ffU);
    }
    append_utf8(text, code);
  }
  return text;
}

void refuse_if_binary(std::string_view bytes) {
  if (bytes.starts_with("\xd0\xcf\x11\xe0")) {
    refuse("this is an old or password-protected Excel file; save it as .xlsx or CSV");
  }
  if (bytes.starts_with("\xfd\x37zXZ") || bytes.starts_with("BZh9") ||
      (bytes.size() > 262 && bytes.substr(257, 5) == "ustar")) {
    refuse("this is an archive; unpack it first");
  }
}

}  // namespace

void append_utf8(std::string& text, char32_t code) {
  if ((code >= 0xd800 && code < 0xe000) || code > 0x10ffff) code = 0xfffd;
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  unsigned following = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
  text += static_cast<char>((0xff80U >> following) | code >> (6 * following));
  while (following-- > 0) text += static_cast<char>(0x80U | (code >> (6 * following) & 0x3fU));
}

std::string decoded_name(std::string bytes) {
  return plain_label(is_utf8(bytes) ? std::move(bytes) : from_windows_1252(bytes));
}

Bytes decode_text(Bytes bytes, const std::string& encoding, Names* warnings) {
  refuse_if_binary(bytes.view);
  const auto make_room = [&] {
    require_memory(3.0 * static_cast<double>(bytes.view.size()), "decoding the text");
  };
  using namespace std::string_view_literals;
  if (bytes.view.starts_with("\xff\xfe\0\0"sv) || bytes.view.starts_with("\0\0\xfe\xff"sv)) {
    bytes = Bytes::holding(from_code_page(bytes.view, "utf-32"));
  } else if (const auto order = utf16_order(bytes.view)) {
    make_room();
    bytes = Bytes::holding(from_utf16(bytes.view, *order));
  }
  if (bytes.view.find('\0') != std::string_view::npos) {
    refuse("this is neither text (UTF-8, UTF-16, Windows-1252) nor a format that can be read");
  }
  while (bytes.view.starts_with("\ufeff")) bytes.view.remove_prefix(3);
  if (!is_utf8(bytes.view)) {
    make_room();
    bytes = Bytes::holding(from_legacy_text(bytes.view, encoding, warnings));
  }
  const std::string_view view = bytes.view;
  std::size_t at = view.find('\r');
  while (at != std::string_view::npos && view.substr(at).starts_with("\r\n")) {
    at = view.find('\r', at + 1);
  }
  if (at == std::string_view::npos) return bytes;

  make_room();
  std::string text(view);
  for (; at < text.size(); ++at) {
    if (text[at] == '\r' && text[at + 1] != '\n') text[at] = '\n';
  }
  return Bytes::holding(std::move(text));
}

}  // namespace spinnerfit::io
