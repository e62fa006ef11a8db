#include "read/edges/edge_lines.hpp"

#include <algorithm>
#include <span>

#include "cohort/refuse.hpp"

namespace spinnerfit::io {
namespace {

/// Whether the first two fields of a line below the first pass the test.
template <typename Test>
bool any_later_pair(const std::vector<TextLine>& lines, char delimiter, Test test) {
  return std::any_of(lines.begin() + 1, lines.end(), [&](const TextLine& line) {
    const Names fields = edge_fields(line, delimiter);
    return fields.size() > 1 && test(fields[0], fields[1]);
  });
}

/// Whether one of a line's first two fields is a region in a line below it.
bool names_later_region(std::span<const TextLine> lines, char delimiter) {
  Names top = edge_fields(lines[0], delimiter);
  top.resize(2, top[0]);
  return std::any_of(lines.begin() + 1, lines.end(), [&](const TextLine& line) {
    const Names fields = edge_fields(line, delimiter);
    return fields.size() > 1 && std::find_first_of(top.begin(), top.end(), fields.begin(),
                                                   fields.begin() + 2) != top.end();
  });
}

/// pandas heads unnamed columns 0,1,2, which could also be an edge of weight 2.
bool has_numbered_header(const std::vector<TextLine>& lines, char delimiter) {
  if (delimiter == any_space || lines.size() < 3 ||
      edge_fields(lines[0], delimiter) != Names{"0", "1", "2"}) {
    return false;
  }
  const auto has_zero = [](const std::string& a, const std::string& b) {
    return to_number(a) == 0.0 || to_number(b) == 0.0;
  };
  const auto same_way = [](const std::string& a, const std::string& b) {
    return to_number(a) == 0.0 && to_number(b) == 1.0;
  };
  const bool counts = std::any_of(lines.begin() + 1, lines.end(), [&](const TextLine& line) {
    return is_digits(edge_fields(line, delimiter).back());
  });
  return !counts || !any_later_pair(lines, delimiter, has_zero) ||
         any_later_pair(lines, delimiter, same_way);
}

/// Removes the lines at the top that are neither an edge nor the header.
void drop_edge_list_title(std::vector<TextLine>& lines, char delimiter) {
  constexpr std::size_t most = 20;
  const auto is_word = [](const std::string& field) {
    return !is_missing_word(field) && !is_any_number(field);
  };
  const Names last = edge_fields(lines.back(), delimiter);
  for (std::size_t count = 0; count < most && lines.size() > 1 && last.size() > 1; ++count) {
    const Names top = edge_fields(lines[0], delimiter);
    const Names next = edge_fields(lines[1], delimiter);
    const auto recurs = [&](const std::string& a, const std::string& b) {
      return a == top[0] || b == top[0];
    };
    const bool unlike =
        top.size() != last.size() || top[1].empty() ||
        (!is_word(last[0]) && !is_word(last[1]) && is_any_number(top.back()) && is_word(top[1]));
    const bool above_header = !is_word(last.back()) && is_word(next[0]) && is_word(next.back()) &&
                              next.size() == last.size() &&
                              !names_later_region(std::span(lines).subspan(1), delimiter);
    const bool remark = is_word(top[0]) && (unlike || above_header);
    if (!remark || any_later_pair(lines, delimiter, recurs)) return;
    lines.erase(lines.begin());
  }
}

}  // namespace

Names edge_fields(const TextLine& line, char delimiter) {
  std::string_view rest = line.text;
  Names fields = take_record(rest, delimiter);
  // NetworkX writes the weight as {'weight': 2.5}, and none as {}.
  if (fields.size() == 3 && fields[2] == "{}") fields.pop_back();
  if (fields.size() == 4 && fields[2] == "{'weight':" && fields[3].ends_with('}')) {
    fields = {fields[0], fields[1], fields[3].substr(0, fields[3].size() - 1)};
  }
  return fields;
}

std::optional<std::pair<std::size_t, std::size_t>> region_headings(const Names& header) {
  const auto find = [&](std::initializer_list<std::string_view> names) {
    const auto is_it = [&](const std::string& cell) { return is_one_of(simplified(cell), names); };
    return static_cast<std::size_t>(std::ranges::find_if(header, is_it) - header.begin());
  };
  const std::size_t from =
      find({"source", "from", "node1", "region1", "roi1", "nodea", "regiona", "roia", "row"});
  const std::size_t to = find(
      {"target", "to", "node2", "region2", "roi2", "nodeb", "regionb", "roib", "col", "column"});
  if (std::max(from, to) == header.size()) return std::nullopt;
  return std::pair(from, to);
}

Names take_edge_header(std::vector<TextLine>& lines, char delimiter) {
  drop_edge_list_title(lines, delimiter);
  if (has_numbered_header(lines, delimiter)) {
    lines.erase(lines.begin());
    return {"0", "1", "2"};
  }
  Names top = edge_fields(lines[0], delimiter);
  const Names last = edge_fields(lines.back(), delimiter);
  const std::size_t width = top.size();
  while (top.size() > 3 && top.back().empty()) top.pop_back();
  const auto is_word = [](const std::string& field) {
    return !is_missing_word(field) && !is_any_number(field);
  };
  const bool wide = top.size() > 3;
  if (top.size() < 2 || (wide && std::ranges::any_of(top, is_any_number))) {
    refuse("line {} is not two regions and a weight, nor a header that names the columns: {}",
           lines[0].number, in_quotes(lines[0].text));
  }
  // Region1 and Region2 may be regions, in which case they have a weight or stand in other lines.
  const bool named = region_headings(top).has_value();
  const bool words = std::ranges::all_of(top, is_word);
  const bool is_header = wide || (named && words && top.size() == 3) ||
                         (words && (named || top.size() == 3 || !is_word(last[0])) &&
                          !names_later_region(lines, delimiter));
  if (!is_header) return {};
  lines.erase(lines.begin());
  top.resize(width);
  return top;
}

}  // namespace spinnerfit::io
