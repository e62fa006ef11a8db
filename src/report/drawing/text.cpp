#include "report/drawing/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace spinnerfit::report {
namespace {

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

/// The length of the first character, or 0 if it is not UTF-8 or not allowed in XML.
std::size_t character_length(std::string_view text) {
  const unsigned lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80U) return 1;
  if (lead < 0xC2U || lead > 0xF4U) return 0;
  const std::size_t length = 2 + (lead >= 0xE0U ? 1 : 0) + (lead >= 0xF0U ? 1 : 0);
  if (text.size() < length) return 0;
  unsigned code = lead & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if (!continues_character(byte)) return 0;
    code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  if (length == 3 && (code < 0x800 || (code >= 0xD800 && code < 0xE000) || code > 0xFFFD)) return 0;
  return length == 4 && (code < 0x10000 || code > 0x10FFFF) ? 0 : length;
}

/// In units of the font's size. A character of several bytes is charged to its first.
double advance_of(char byte) {
  const auto among = [&](std::string_view set) { return set.find(byte) != std::string_view::npos; };
  if (continues_character(byte)) return 0.0;
  if (static_cast<unsigned char>(byte) >= 0xE0U || among("MWmw@%")) return 1.0;
  if (among(" .,:;|'/ijlI")) return 0.32;
  if (among("!()[]-frt")) return 0.4;
  if (among("_csz")) return 0.54;
  if (among("<>=+~^#&")) return 0.84;
  return byte >= 'A' && byte <= 'Z' ? 0.74 : 0.63;
}

}  // namespace

std::string printable(std::string_view text) {
  std::string clean;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    if (length == 0) {
      clean += "\uFFFD";
    } else if (static_cast<unsigned char>(text[0]) < ' ') {
      clean += ' ';
    } else {
      clean += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return clean;
}

std::string escaped(std::string_view text) {
  constexpr std::string_view special = "&<>\"'";
  std::string safe;
  for (const char byte : printable(text)) {
    if (special.find(byte) == std::string_view::npos) {
      safe += byte;
    } else {
      safe += fmt::format("&#{};", static_cast<int>(byte));
    }
  }
  return safe;
}

std::string number(double value, int digits) {
  if (std::isnan(value)) return "n/a";
  const std::string sign = value < 0.0 ? "−" : "";
  const double size = std::abs(value);
  if (std::isinf(size)) return sign + "∞";
  std::string text = fmt::format("{:.{}g}", size, digits);
  const std::size_t mark = text.find('e');
  if (mark == std::string::npos) return sign + text;
  if (size >= 1.0 && size < 1e4) return sign + fmt::format("{:.0f}", size);
  const int exponent = std::stoi(text.substr(mark + 1));
  return fmt::format("{}{}e{}{}", sign, text.substr(0, mark), exponent < 0 ? "−" : "",
                     std::abs(exponent));
}

std::string to_digits_of(double value, double scale) {
  if (!(scale >= 1e-4 && scale < 1e6 && std::abs(value) < 1e6)) return number(value);
  const int decimals = std::max(0, 2 - static_cast<int>(std::floor(std::log10(scale))));
  const std::string digits = fmt::format("{:.{}f}", std::abs(value), decimals);
  return value < 0.0 && digits.find_first_not_of("0.") != std::string::npos ? "−" + digits : digits;
}

std::string counted(std::size_t count, std::string_view noun) {
  std::string digits = std::to_string(count);
  for (std::size_t place = digits.size(); place > 3; place -= 3) digits.insert(place - 3, ",");
  return fmt::format("{} {}{}", digits, noun, count == 1 ? "" : "s");
}

std::string portion(std::size_t shown, std::size_t total, std::string_view best,
                    std::string_view noun) {
  if (shown < total) return fmt::format("the {} {} of {}", best, shown, counted(total, noun));
  return (total > 2 ? "all " : "the ") + counted(total, noun);
}

std::string listed(const std::vector<std::string>& items) {
  std::string text;
  for (std::size_t k = 0; k < items.size(); ++k) {
    if (k > 0) text += k + 1 == items.size() ? " and " : ", ";
    text += items[k];
  }
  return text;
}

double text_width(std::string_view text, double font_size) {
  double width = 0.0;
  for (const char byte : text) width += advance_of(byte);
  return width * font_size;
}

std::string shortened(std::string_view text, double font_size, double width) {
  std::string whole = printable(text);
  if (text_width(whole, font_size) <= width) return whole;
  const double half = (width / font_size - 1.0) / 2.0;
  std::size_t head = 0;
  for (double used = 0.0; used + advance_of(whole[head]) <= half; ++head) {
    used += advance_of(whole[head]);
  }
  std::size_t tail = whole.size();
  for (double used = 0.0; used + advance_of(whole[tail - 1]) <= half; --tail) {
    used += advance_of(whole[tail - 1]);
  }
  while (tail < whole.size() && continues_character(whole[tail])) ++tail;
  return whole.substr(0, head) + "…" + whole.substr(tail);
}

}  // namespace spinnerfit::report
