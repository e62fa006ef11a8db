#include "read/tables/xlsx_cells.hpp"

#include <charconv>
#include <cmath>
#include <map>

#include "cohort/coding.hpp"
#include "read/tables/xml.hpp"
#include "read/text/dates.hpp"
#include "read/text/decode.hpp"
#include "read/text/unicode.hpp"

namespace spinnerfit::io {
namespace {

/// Undoes _x000D_ and the like, which stand for characters that XML cannot hold.
std::string without_escapes(std::string_view text) {
  constexpr std::size_t length = 7;
  std::string plain;
  for (std::size_t at = 0; (at = text.find("_x")) != std::string_view::npos;) {
    plain += text.substr(0, at);
    text.remove_prefix(at);
    unsigned code = 0;
    if (text.size() >= length && text[length - 1] == '_' &&
        std::from_chars(&text[2], &text[length - 1], code, 16).ptr == &text[length - 1]) {
      // A line ends in LF alone, and other control characters cannot be seen.
      if (code >= ' ' || code == '\n' || code == '\t') append_utf8(plain, code);
      text.remove_prefix(length);
    } else {
      plain += '_';
      text.remove_prefix(1);
    }
  }
  return plain.append(text);
}

/// Plain text, or runs with different fonts.
std::string rich_text(pugi::xml_node item) {
  std::string text = xml_child(item, "t").text().get();
  for (const pugi::xml_node run : xml_children(item, "r")) text += xml_child(run, "t").text().get();
  return plain_label(without_escapes(text));
}

/// The letters of a number format that are neither literal text nor a colour or locale.
std::string format_letters(std::string_view code) {
  std::string letters;
  for (std::size_t at = 0; at < code.size(); ++at) {
    const char c = code[at];
    if (c == '"' || c == '[') {
      const std::size_t end = std::min(code.find(c == '"' ? c : ']', at + 1), code.size());
      const std::string inside = lowered(code.substr(at + 1, end - at - 1));
      if (c == '[' && is_one_of(inside, {"h", "hh", "m", "mm", "s", "ss"})) letters += 'h';
      at = end;
    } else if (c == '\\' || c == '_' || c == '*') {
      ++at;
    } else {
      letters += c;
    }
  }
  return lowered(letters);
}

}  // namespace

CellReader::CellReader(pugi::xml_node workbook)
    : first_day_(xml_child(workbook, "workbookPr").attribute("date1904").as_bool() ? 1462 : 0) {}

void CellReader::add_strings(pugi::xml_node strings) {
  for (const pugi::xml_node item : xml_children(strings, "si")) strings_.push_back(rich_text(item));
}

CellReader::Shown CellReader::shown_by(unsigned format, const std::string* code) {
  if (code != nullptr) {
    const auto has = [&](const char* any) { return code->find_first_of(any) != std::string::npos; };
    if (has("yd") && (has(":") || !has("0#"))) return Shown::date;
    if (has("hs") && code->find("general") == std::string::npos && (has(":") || !has("0#")))
      return Shown::time;
    return has("m") && !has("0#g") ? Shown::date : Shown::number;
  }
  // The formats that ECMA-376 builds in, with those of East Asian locales.
  const auto within = [&](unsigned low, unsigned high) { return format >= low && format <= high; };
  if (within(18, 21) || within(45, 47) || within(32, 33)) return Shown::time;
  return within(14, 22) || within(27, 36) || within(50, 58) ? Shown::date : Shown::number;
}

void CellReader::add_styles(pugi::xml_node styles) {
  std::map<unsigned, Shown> custom;
  for (const pugi::xml_node format : xml_children(xml_child(styles, "numFmts"), "numFmt")) {
    const std::string letters = format_letters(format.attribute("formatCode").value());
    custom[format.attribute("numFmtId").as_uint()] = shown_by(0, &letters);
  }
  for (const pugi::xml_node style : xml_children(xml_child(styles, "cellXfs"), "xf")) {
    const unsigned format = style.attribute("numFmtId").as_uint();
    styles_.push_back(custom.contains(format) ? custom[format] : shown_by(format, nullptr));
  }
}

Cell CellReader::number_in_style(const char* text, std::size_t style) const {
  const auto value = to_number(trimmed(text));
  if (!value || !std::isfinite(*value)) return {plain_label(text)};
  const Shown shown = style < styles_.size() ? styles_[style] : Shown::number;
  if (shown != Shown::number) {
    // Excel counts a 29 February 1900, which never was. Day 0 is a time without a date.
    const double day = *value + first_day_;
    const double days = day >= 1 && day < 60 ? day + 1 : day;
    const auto date = shown == Shown::date ? date_text(days) : time_text(*value);
    if (date) return {*date, CellType::date};
  }
  // A long run of digits is an ID, which a double would round.
  return {is_digits(text) ? text : label_of(*value), CellType::number};
}

Cell CellReader::read(pugi::xml_node cell) const {
  const std::string_view type = cell.attribute("t").value();
  const pugi::xml_text value = xml_child(cell, "v").text();
  if (type == "inlineStr") return {rich_text(xml_child(cell, "is"))};
  if (value.empty()) {
    if (type == "str" || xml_child(cell, "f").empty()) return {};
    // Not refused here, since the column may not be needed.
    return {"(a formula never calculated: open and save the workbook)", CellType::formula};
  }
  if (type == "b") return {value.as_bool() ? "TRUE" : "FALSE"};
  if (type == "e") return {plain_label(value.get()), CellType::error};
  if (type == "str") return {plain_label(without_escapes(value.get()))};
  if (type == "d") {
    const std::string_view iso = value.get();
    const auto days = days_of(iso.substr(0, iso.find_first_of(".Z")));
    if (!days) return {plain_label(iso)};
    return {(*days < 1 ? time_text(*days) : date_text(*days)).value_or(""), CellType::date};
  }
  if (type != "s") return number_in_style(value.get(), cell.attribute("s").as_uint());
  if (!is_digits(value.get()) || value.as_ullong() >= strings_.size()) {
    refuse("cell {} refers to text that the workbook lacks", cell.attribute("r").value());
  }
  return {strings_[value.as_ullong()]};
}

}  // namespace spinnerfit::io
