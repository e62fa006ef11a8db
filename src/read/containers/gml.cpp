#include <pugixml.hpp>

#include "read/bytes/limits.hpp"
#include "read/containers/graph_formats.hpp"
#include "read/text/unicode.hpp"

namespace spinnerfit::io {
namespace {

/// The file is keys with values, each a word, a string in quotes or a list in brackets.
class GmlWords {
 public:
  explicit GmlWords(std::string_view text) : rest_(text) {}

  /// Empty at the end of the text.
  std::string_view next() {
    constexpr std::string_view space = " \t\r\n";
    while (true) {
      rest_.remove_prefix(std::min(rest_.find_first_not_of(space), rest_.size()));
      if (!rest_.starts_with('#')) break;
      rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
    }
    const std::size_t end =
        rest_.starts_with('"') ? rest_.find('"', 1) + 1 : rest_.find_first_of(" \t\r\n[]");
    const std::string_view word = rest_.substr(0, std::max<std::size_t>(end, 1));
    rest_.remove_prefix(word.size());
    return word;
  }

  /// Passes over the keys before the graph, and its bracket. False if it does not come.
  bool find_graph() {
    for (std::string_view key = next(); !key.empty() && is_letter(key[0]); key = next()) {
      if (next() == "[") return key == "graph";
    }
    return false;
  }

  /// The plain values up to the bracket that closes the list. `inner` reads each list within.
  template <typename Inner>
  Graph::Attributes attributes(Inner inner) {
    Graph::Attributes found;
    for (std::string_view key = required(); key != "]"; key = required()) {
      const std::string_view value = required();
      if (!is_letter(key[0]) && key[0] != '_') refuse("{} is no key of GML", in_quotes(key));
      if (value == "]") refuse("the key {} has no value", in_quotes(key));
      if (value == "[") {
        inner(key);
      } else {
        found[std::string(key)] = unquoted(value);
      }
    }
    return found;
  }

  void skip_list() {
    for (std::size_t depth = 1; depth > 0;) {
      const std::string_view word = required();
      if (word == "[") ++depth;
      if (word == "]") --depth;
    }
  }

 private:
  std::string_view required() {
    const std::string_view word = next();
    if (word.empty() || word == "\"") refuse("the GML file is truncated: it ends inside the graph");
    return word;
  }

  /// Strings have the entities of XML.
  static std::string unquoted(std::string_view value) {
    if (!value.starts_with('"')) return std::string(value);
    pugi::xml_document entities;
    const bool decoded = value.find('&') != std::string_view::npos &&
                         entities.load_string(fmt::format("<a b={}/>", value).c_str());
    return plain_label(decoded ? entities.first_child().first_attribute().value()
                               : value.substr(1, value.size() - 2));
  }

  std::string_view rest_;
};

std::string take_attribute(Graph::Attributes& attributes, const char* key, std::string_view owner) {
  auto found = attributes.extract(key);
  if (found.empty()) refuse("the GML file has {} without its {}", owner, key);
  return std::move(found.mapped());
}

}  // namespace

bool is_gml(std::string_view text) { return GmlWords(text.substr(0, 4096)).find_graph(); }

Graph parse_gml(std::string_view text) {
  require_memory(24.0 * static_cast<double>(text.size()), "the graph");
  GmlWords words(text);
  if (!words.find_graph()) refuse("the GML file holds no graph");
  Graph graph;
  graph.attributes = words.attributes([&](std::string_view kind) {
    Graph::Attributes own = words.attributes([&](std::string_view) { words.skip_list(); });
    if (kind == "node") {
      std::string id = take_attribute(own, "id", "a node");
      graph.nodes.push_back({std::move(id), std::move(own)});
    } else if (kind == "edge") {
      std::string from = take_attribute(own, "source", "an edge");
      std::string to = take_attribute(own, "target", "an edge");
      graph.edges.push_back({std::move(from), std::move(to), false, std::move(own)});
    }
  });
  if (words.find_graph()) refuse("the file holds several graphs, but one is needed");
  const auto directed = graph.attributes.extract("directed");
  for (Graph::Edge& edge : graph.edges)
    edge.directed = !directed.empty() && directed.mapped() == "1";
  return graph;
}

}  // namespace spinnerfit::io
