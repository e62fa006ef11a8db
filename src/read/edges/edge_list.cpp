#include "read/edges/edge_list.hpp"

#include <cmath>
#include <unordered_map>
#include <unordered_set>

#include "cohort/labels.hpp"
#include "read/bytes/limits.hpp"

namespace spinnerfit::io {
namespace {

struct ListedEdge {
  std::size_t from = 0;
  std::size_t to = 0;
  double weight = 0.0;
  std::size_t line = 0;
};

/// An edge counts for both directions, unless the list gives some pair two weights.
void fill_from_list(const std::vector<ListedEdge>& edges, const Names& nodes, bool directed,
                    Matrix& weights) {
  const std::size_t size = nodes.size();
  std::ranges::fill(weights.values(), 0.0);
  std::vector<bool> given(size * size);
  for (const ListedEdge& edge : edges) {
    const std::size_t a = edge.from;
    const std::size_t b = edge.to;
    const auto differs = [&](double other) {
      return other != edge.weight && !(std::isnan(other) && std::isnan(edge.weight));
    };
    if (given[a * size + b] && differs(weights(a, b))) {
      refuse("line {}: the edge from {} to {} was already given another weight", edge.line,
             nodes[a], nodes[b]);
    }
    if (given[b * size + a] && differs(weights(b, a))) directed = true;
    given[a * size + b] = true;
    weights(a, b) = edge.weight;
  }
  for (std::size_t a = 0; a < size && !directed; ++a) {
    for (std::size_t b = 0; b < size; ++b) {
      if (!given[a * size + b]) weights(a, b) = weights(b, a);
    }
  }
}

Names numbered_nodes(const Names& mentioned, std::size_t known_count) {
  const auto highest =
      static_cast<std::size_t>(std::min(to_number(mentioned.back()).value_or(0), 1e15));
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

std::set<std::string> mentioned_nodes(const EdgeTable& table) {
  std::unordered_set<std::string> nodes;
  table.for_each_edge(
      [&](std::size_t, std::size_t, const std::string& from, const std::string& to, double) {
        nodes.insert(from);
        nodes.insert(to);
        if (nodes.size() > max_regions) refuse("there are more than {} regions", max_regions);
      });
  return {nodes.begin(), nodes.end()};
}

bool looks_like_edge_list(std::string_view text, const StackHints& hints) {
  std::set<std::string> starts;
  std::set<std::string> ends;
  std::size_t edges = 0;
  try {
    const EdgeTable table(text, hints.options.variable, hints);
    table.for_each_edge(
        [&](std::size_t, std::size_t, const std::string& from, const std::string& to, double) {
          starts.insert(from);
          ends.insert(to);
          ++edges;
        });
  } catch (const InputError& error) {
    return std::string_view(error.what()).find("--variable") != std::string_view::npos &&
           hints.options.variable.empty();
  }
  const auto is_end = [&](const std::string& node) { return ends.contains(node); };
  return edges > 3 && starts.size() < edges && std::ranges::any_of(starts, is_end);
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

Stack edge_list_stack(const EdgeTable& table, const StackHints& hints) {
  const Names& nodes = hints.nodes;
  require_matrix_size(nodes.size(), nodes.size());
  std::unordered_map<std::string_view, std::size_t> places;
  for (const std::string& node : nodes) places.emplace(node, places.size());
  const auto lists = std::make_shared<std::vector<std::vector<ListedEdge>>>(table.matrices());
  table.for_each_edge([&](std::size_t matrix, std::size_t line, const std::string& from,
                          const std::string& to, double weight) {
    const auto place = [&](const std::string& node) {
      const auto found = places.find(node);
      if (found == places.end()) {
        refuse("line {}: the region {} is not among {}", line, in_quotes(node), listed(nodes, 4));
      }
      return found->second;
    };
    (*lists)[matrix].push_back({place(from), place(to), weight, line});
  });

  Stack stack;
  stack.format = is_counting(nodes) ? "edge list, counting from " + nodes[0] : "edge list, named";
  if (!table.measure().empty()) stack.format += ", measure " + table.measure();
  stack.count = table.matrices();
  stack.rows = stack.cols = nodes.size();
  stack.row_labels = stack.column_labels = nodes;
  stack.subject_labels = table.keys();
  stack.lists = table.lists();
  stack.read = [lists, nodes, directed = hints.shape == Shape::general](std::size_t i,
                                                                        Matrix& full) {
    fill_from_list((*lists)[i], nodes, directed, full);
  };
  return stack;
}

}  // namespace spinnerfit::io
