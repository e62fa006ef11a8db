#include "io/matrices/edge_list.hpp"

#include <cmath>
#include <limits>
#include <unordered_map>
#include <unordered_set>

#include "io/bytes/limits.hpp"
#include "io/text/fields.hpp"
#include "io/text/labels.hpp"

namespace spinnerfit::io {
namespace {

/// numpy.savetxt writes region 3 as 3.000e+00.
std::string node_name(const std::string& field) {
  if (is_digits(field) && (field.size() == 1 || field[0] != '0')) return field;
  const auto number = to_number(field);
  if (!number || std::isnan(*number)) return field;
  if (*number < 0 || *number > 1e15 || *number != std::floor(*number)) {
    refuse("{} is neither a region's name nor its number", in_quotes(field));
  }
  return std::to_string(static_cast<std::size_t>(*number));
}

std::optional<double> edge_weight(const std::string& field) {
  if (const auto value = to_number(field)) return value;
  if (is_missing_word(field)) return std::numeric_limits<double>::quiet_NaN();
  return has_thousands(field, ',') ? std::nullopt : to_number(field, ',');
}

bool is_edge_list_header(const Names& fields) {
  if (fields.size() == 3) return !edge_weight(fields[2]);
  return is_one_of(simplified(fields[0]), {"source", "from", "i", "node1", "row", "region1"});
}

/// Calls `visit(line, from, to, weight)` for each edge.
template <typename Visit>
void for_each_listed_edge(std::string_view text, Visit visit) {
  const std::vector<TextLine> lines = content_lines(text);
  if (lines.empty()) refuse("the file lists no edges");
  const char delimiter = delimiter_of_numbers(lines.back().text);
  std::size_t width = 0;
  for (const TextLine& line : lines) {
    std::string_view rest = line.text;
    const Names fields = take_record(rest, delimiter);
    const bool first = width == 0;
    if (first) width = fields.size();
    if (fields.size() != width || width < 2 || width > 3 || fields[0].empty() ||
        fields[1].empty()) {
      refuse("line {} is not two regions and a weight: {}", line.number, in_quotes(line.text));
    }
    if (first && is_edge_list_header(fields)) continue;
    const auto weight = width == 3 ? edge_weight(fields[2]) : 1.0;
    if (!weight)
      refuse("line {}: the weight {} is not a number", line.number, in_quotes(fields[2]));
    visit(line.number, node_name(fields[0]), node_name(fields[1]), *weight);
  }
}

Names numbered_nodes(const Names& mentioned, std::size_t known_count) {
  const auto highest = static_cast<std::size_t>(to_number(mentioned.back()).value_or(0));
  const std::size_t base = mentioned.front() == "0" ? 0 : 1;
  const std::size_t count = highest + 1 - base;
  require_matrix_size(count, count);
  if (known_count > count && base == 1) {
    refuse(
        "the edge lists number regions from {} to {}, and --regions has {}, so they may count "
        "from 0 or from 1; give that table a column 'index'",
        mentioned.front(), highest, known_count);
  }
  return counting_labels(std::max(count, known_count), base);
}

}  // namespace

std::set<std::string> mentioned_nodes(std::string_view text) {
  std::unordered_set<std::string> nodes;
  for_each_listed_edge(text,
                       [&](std::size_t, const std::string& from, const std::string& to, double) {
                         nodes.insert(from);
                         nodes.insert(to);
                         if (nodes.size() > max_regions)
                           refuse("there are more than {} regions", max_regions);
                       });
  return {nodes.begin(), nodes.end()};
}

Names cohort_nodes(const std::set<std::string>& mentioned, const RegionTable& table) {
  if (mentioned.empty()) refuse("the edge lists hold no edges");
  for (const Names& key : table.keys) {
    const std::set<std::string> known(key.begin(), key.end());
    if (known.size() == key.size() &&
        std::includes(known.begin(), known.end(), mentioned.begin(), mentioned.end())) {
      return key;
    }
  }
  Names nodes(mentioned.begin(), mentioned.end());
  std::sort(nodes.begin(), nodes.end(), natural_less);
  if (std::all_of(nodes.begin(), nodes.end(), is_digits))
    return numbered_nodes(nodes, table.regions.size());
  // Named regions have no order of their own, so the table cannot be applied by position.
  for (const std::string& node : table.regions.empty() ? Names() : nodes) {
    const auto named = [&](const Region& region) { return region.name == node; };
    if (std::count_if(table.regions.begin(), table.regions.end(), named) != 1) {
      refuse("the edge lists have a region {}, which --regions does not name exactly once",
             in_quotes(node));
    }
  }
  return nodes;
}

Stack edge_list_stack(std::string_view text, const Names& nodes, Shape shape) {
  const std::size_t size = nodes.size();
  require_matrix_size(size, size);
  std::unordered_map<std::string_view, std::size_t> places;
  for (std::size_t i = 0; i < size; ++i) places.emplace(nodes[i], i);
  const auto matrix = std::make_shared<Matrix>(size, size);
  Matrix& weights = *matrix;
  std::vector<bool> given(size * size);
  bool directed = shape == Shape::general;

  for_each_listed_edge(text, [&](std::size_t line, const std::string& from, const std::string& to,
                                 double weight) {
    const auto place = [&](const std::string& node) {
      const auto found = places.find(node);
      if (found == places.end()) {
        refuse("line {}: the region {} is not among {}", line, in_quotes(node), listed(nodes, 4));
      }
      return found->second;
    };
    const std::size_t a = place(from);
    const std::size_t b = place(to);
    const auto differs = [&](double other) {
      return other != weight && !(std::isnan(other) && std::isnan(weight));
    };
    if (given[a * size + b] && differs(weights(a, b))) {
      refuse("line {}: the edge from {} to {} was already given another weight", line, from, to);
    }
    if (given[b * size + a] && differs(weights(b, a))) directed = true;
    given[a * size + b] = true;
    weights(a, b) = weight;
  });
  for (std::size_t a = 0; a < size && !directed; ++a) {
    for (std::size_t b = 0; b < size; ++b) {
      if (!given[a * size + b]) weights(a, b) = weights(b, a);
    }
  }

  Stack stack;
  stack.format = is_counting(nodes) ? "edge list, counting from " + nodes[0] : "edge list, named";
  stack.rows = stack.cols = size;
  stack.row_labels = stack.column_labels = nodes;
  stack.read = [matrix](std::size_t, Matrix& full) { full = *matrix; };
  return stack;
}

}  // namespace spinnerfit::io
