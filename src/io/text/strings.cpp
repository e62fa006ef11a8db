#include "io/text/strings.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <unordered_set>

namespace spinnerfit::io {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> costs(b.size() + 1);
  std::iota(costs.begin(), costs.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = costs[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t replace = diagonal + (letter == b[j] ? 0 : 1);
      diagonal = costs[j + 1];
      costs[j + 1] = std::min({replace, costs[j] + 1, costs[j + 1] + 1});
    }
  }
  return costs.back();
}

/// Removes the leading digits from `text` and returns them without their leading zeros.
std::string_view take_digits(std::string_view& text) {
  std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  while (digits.starts_with('0')) digits.remove_prefix(1);
  return digits;
}

}  // namespace

bool is_digits(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), is_digit);
}

bool is_one_of(std::string_view text, std::initializer_list<std::string_view> choices) {
  return std::find(choices.begin(), choices.end(), text) != choices.end();
}

std::string_view trimmed(std::string_view text) {
  const auto is_plain = [](char c) { return c > ' ' && c <= '~'; };
  for (std::size_t before = 0; before != text.size() && !text.empty();) {
    if (is_plain(text.front()) && is_plain(text.back())) break;
    before = text.size();
    for (const std::string_view space :
         {" ", "\t", "\r", "\n", "\x1a", "\u00a0", "\u202f", "\u200b", "\u3000", "\ufeff"}) {
      while (text.starts_with(space)) text.remove_prefix(space.size());
      while (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lowered(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::string simplified(std::string_view text) {
  std::string result = lowered(text);
  for (std::size_t at = 0; (at = result.find("\u00a0", at)) != std::string::npos;) {
    result.replace(at, 2, "  ");
  }
  std::erase_if(result, [](char c) { return !is_letter(c) && !is_digit(c); });
  return result;
}

std::optional<double> to_number(std::string_view text, char decimal_mark) {
  double sign = 1.0;
  for (const std::string_view prefix : {"+", "\u2212"}) {
    if (text.starts_with(prefix) && !text.substr(prefix.size()).starts_with('-')) {
      text.remove_prefix(prefix.size());
      sign = prefix == "+" ? 1.0 : -1.0;
      break;
    }
  }
  double value = 0.0;
  const char* end = text.data() + text.size();
  const auto result = fast_float::from_chars_advanced(
      text.data(), end, value,
      fast_float::parse_options(fast_float::chars_format::general, decimal_mark));
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return sign * value;
}

bool has_thousands(std::string_view text, char mark) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t first = text.find(mark);
  if (first > 3 || !is_digits(text.substr(0, first)) || text[0] == '0') return false;
  text.remove_prefix(first);
  while (text.size() >= 4 && text[0] == mark && is_digits(text.substr(1, 3))) text.remove_prefix(4);
  return text.empty() || (text[0] == (mark == ',' ? '.' : ',') && is_digits(text.substr(1)));
}

bool is_missing_word(std::string_view text) {
  return text.size() <= 4 && is_one_of(lowered(text), {"", "na", "n/a", "nan", "#n/a", "<na>"});
}

bool is_spreadsheet_error(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(",;\t\r "));
  const auto lower_case = [](char c) { return c >= 'a' && c <= 'z'; };
  return word.starts_with('#') && word.size() > 2 &&
         std::none_of(word.begin(), word.end(), lower_case) &&
         (word.ends_with('!') || word.ends_with('?') || is_one_of(word, {"#N/A", "#NV"}));
}

bool natural_less(std::string_view a, std::string_view b) {
  const bool plain_less = a < b;
  while (!a.empty() && !b.empty()) {
    if (is_digit(a[0]) && is_digit(b[0])) {
      const std::string_view x = take_digits(a);
      const std::string_view y = take_digits(b);
      if (x != y) return x.size() != y.size() ? x.size() < y.size() : x < y;
    } else if (a[0] != b[0]) {
      return a.substr(0, 1) < b.substr(0, 1);
    } else {
      a.remove_prefix(1);
      b.remove_prefix(1);
    }
  }
  return a.empty() && b.empty() ? plain_less : a.empty();
}

std::optional<std::string> first_repeat(const Names& names) {
  std::unordered_set<std::string_view> seen;
  for (const std::string& name : names) {
    if (!seen.insert(name).second) return name;
  }
  return std::nullopt;
}

const std::string& nearest_name(const Names& names, std::string_view wanted) {
  const std::string key = simplified(wanted);
  const auto distance = [&](const std::string& name) {
    const std::string other = simplified(name);
    const bool abbreviated = !key.empty() && other.find(key) != std::string::npos;
    return abbreviated ? std::min<std::size_t>(other.size() - key.size(), 1)
                       : edit_distance(key, other);
  };
  return *std::min_element(names.begin(), names.end(),
                           [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
}

std::string in_quotes(std::string_view text) {
  std::size_t length = 60;
  if (text.size() <= length) return fmt::format("'{}'", text);
  while (length > 0 && (static_cast<unsigned char>(text[length]) & 0xc0U) == 0x80U) --length;
  return fmt::format("'{}...'", text.substr(0, length));
}

std::string listed(const Names& names, std::size_t most) {
  std::string text;
  for (std::size_t i = 0; i < std::min(most, names.size()); ++i) {
    text += (i == 0 ? "" : ", ") + names[i];
  }
  return names.size() > most ? fmt::format("{} and {} more", text, names.size() - most) : text;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace spinnerfit::io
