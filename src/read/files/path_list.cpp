#include "read/files/path_list.hpp"

#include <filesystem>
#include <fstream>

#include "read/text/decode.hpp"
#include "read/text/fields.hpp"

namespace spinnerfit::io {
namespace {

/// Without a spreadsheet's quotes and empty columns, and with the slashes of this system.
std::string path_on_line(std::string_view line) {
  line = trimmed(line.substr(0, line.find_last_not_of(",;\t\r ") + 1));
  if (line.size() > 1 && line.starts_with('"') && line.ends_with('"'))
    line = line.substr(1, line.size() - 2);
  std::string path(line);
  std::ranges::replace(path, '\\', '/');
  return path;
}

/// Ends as a file's name does: in a dot, a letter and a few more letters or digits.
bool has_extension(std::string_view path) {
  const std::string_view end = path.substr(path.rfind('.') + 1);
  return end.size() < path.size() && !end.empty() && end.size() < 8 && is_letter(end[0]) &&
         simplified(end).size() == end.size();
}

/// Judged by its start, since a large file is mostly a stack.
bool may_be_text(const std::string& path) {
  std::string start(2048, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(start.data(), std::ssize(start));
  start.resize(static_cast<std::size_t>(file.gcount()));
  const bool wide = start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff");
  return start.find_first_of("\r\n") != std::string::npos &&
         (wide || start.find('\0') == std::string::npos) && !is_gzip(start);
}

}  // namespace

Names read_path_list(const std::string& path, const std::string& encoding) {
  std::error_code ignored;
  constexpr std::size_t largest = 1U << 26U;
  if (std::filesystem::file_size(path, ignored) > largest || !may_be_text(path)) return {};
  Bytes text;
  try {
    text = decode_text(load_bytes(path), encoding);
  } catch (const InputError&) {
    return {};
  }
  std::vector<TextLine> lines = content_lines(text.view);
  std::erase_if(lines, is_empty_row);
  const auto found_at = [&](const TextLine& line) -> std::string {
    const std::filesystem::path given = path_on_line(line.text);
    for (const auto& file : {std::filesystem::path(path).parent_path() / given, given}) {
      if (std::filesystem::is_regular_file(file, ignored)) return file.lexically_normal().string();
    }
    return {};
  };
  const auto is_path = [&](const TextLine& line) {
    const std::string given = path_on_line(line.text);
    return !is_any_number(given) &&
           (!found_at(line).empty() ||
            (has_extension(given) && given.find_first_of(",;\t") == std::string::npos &&
             (given.find(' ') == std::string::npos || given.find('/') != std::string::npos)));
  };
  // A first line that is no path is a heading.
  if (lines.size() > 1 && !is_path(lines[0])) lines.erase(lines.begin());
  if (lines.empty() || !is_path(lines[0]) || !is_path(lines.back())) return {};
  Names files;
  for (const TextLine& line : lines) {
    files.push_back(found_at(line));
    if (!files.back().empty()) continue;
    refuse("line {}: there is no file {}, beside this list or in the working directory",
           line.number, path_on_line(line.text));
  }
  if (const auto repeat = first_repeat(files)) refuse("it lists {} twice", *repeat);
  return files;
}

}  // namespace spinnerfit::io
