#include "read/bytes/limits.hpp"
#include "read/containers/graph_formats.hpp"
#include "read/tables/xml.hpp"
#include "read/text/unicode.hpp"

namespace spinnerfit::io {
namespace {

/// The attributes that a file declares, by which its elements give their data.
class GraphmlKeys {
 public:
  explicit GraphmlKeys(pugi::xml_node root) {
    for (const pugi::xml_node key : xml_children(root, "key")) {
      const char* id = key.attribute("id").value();
      const std::string& name = names_[id] = key.attribute("attr.name").as_string(id);
      const pugi::xml_node fallback = xml_child(key, "default");
      const std::string_view owner = key.attribute("for").as_string("all");
      for (const char* kind : {"graph", "node", "edge"}) {
        if (!fallback.empty() && is_one_of(owner, {kind, "all"}))
          defaults_[kind][name] = plain_label(fallback.text().get());
      }
    }
  }

  /// Bytes for all that each element gets without stating it.
  [[nodiscard]] double size_of_defaults() const {
    double size = 0.0;
    for (const auto& [kind, attributes] : defaults_) {
      for (const auto& [name, value] : attributes)
        size += static_cast<double>(128 + name.size() + value.size());
    }
    return size;
  }

  Graph::Attributes of(pugi::xml_node element, const char* kind) {
    Graph::Attributes attributes = defaults_[kind];
    for (const pugi::xml_node data : xml_children(element, "data")) {
      const char* key = data.attribute("key").value();
      attributes[names_.try_emplace(key, key).first->second] = plain_label(data.text().get());
    }
    return attributes;
  }

 private:
  std::map<std::string, std::string> names_;
  std::map<std::string, Graph::Attributes> defaults_;
};

}  // namespace

bool is_graphml(std::string_view text) {
  return trimmed(text.substr(0, 64)).starts_with('<') &&
         text.substr(0, 4096).find("graphml") != std::string_view::npos;
}

Graph parse_graphml(std::string_view text) {
  const auto tags = static_cast<double>(std::ranges::count(text, '<'));
  require_memory(3.0 * static_cast<double>(text.size()) + 300.0 * tags, "the graph");
  pugi::xml_document document;
  const auto parsed =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed) refuse("the GraphML file is truncated or damaged: {}", parsed.description());
  const pugi::xml_node root = xml_child(document, "graphml");
  const std::vector<pugi::xml_node> graphs = xml_children(root, "graph");
  if (graphs.size() != 1) refuse("the file holds {} graphs, but one is needed", graphs.size());
  if (!xml_child(graphs[0], "hyperedge").empty()) refuse("a graph with hyperedges is no matrix");

  GraphmlKeys keys(root);
  require_memory(tags * keys.size_of_defaults(), "the graph");
  Graph graph{keys.of(graphs[0], "graph"), {}, {}};
  for (const pugi::xml_node node : xml_children(graphs[0], "node")) {
    if (!xml_child(node, "graph").empty()) refuse("a graph of nested graphs is no matrix");
    graph.nodes.push_back({plain_label(node.attribute("id").value()), keys.of(node, "node")});
  }
  const bool directed = std::string_view(graphs[0].attribute("edgedefault").value()) == "directed";
  for (const pugi::xml_node edge : xml_children(graphs[0], "edge")) {
    graph.edges.push_back({plain_label(edge.attribute("source").value()),
                           plain_label(edge.attribute("target").value()),
                           edge.attribute("directed").as_bool(directed), keys.of(edge, "edge")});
  }
  return graph;
}

}  // namespace spinnerfit::io
