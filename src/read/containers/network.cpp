#include "read/containers/network.hpp"

#include <cmath>
#include <set>

#include "cohort/label_order.hpp"
#include "cohort/labels.hpp"
#include "read/bytes/limits.hpp"

namespace spinnerfit::io {
namespace {

Names measures_of(const Graph& graph) {
  std::map<std::string, bool> numeric;
  for (const Graph::Edge& edge : graph.edges) {
    for (const auto& [name, value] : edge.attributes) numeric[name] |= is_any_number(value);
  }
  Names measures;
  for (const auto& [name, has_numbers] : numeric) {
    if ((has_numbers || name == "weight") && !is_one_of(lowered(name), {"id", "key", "label"}))
      measures.push_back(name);
  }
  return measures;
}

double weight_of(const Graph::Edge& edge, const std::string& measure) {
  if (measure.empty()) return 1.0;
  const auto found = edge.attributes.find(measure);
  if (found == edge.attributes.end() || is_missing_word(found->second)) return std::nan("");
  const auto value = to_number(found->second);
  if (!value) {
    refuse("the edge from {} to {} has the {} {}, which is not a number", edge.from, edge.to,
           measure, in_quotes(found->second));
  }
  return *value;
}

std::vector<NameList> lists_of(const Graph& graph) {
  std::map<std::string, Names> columns;
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    for (const auto& [name, value] : graph.nodes[i].attributes) {
      columns[name].resize(graph.nodes.size());
      columns[name][i] = value;
    }
  }
  const auto is_measurement = [](const std::string& cell) {
    return !is_digits(cell) && to_number(cell);
  };
  std::vector<NameList> lists;
  for (auto& [name, cells] : columns) {
    if (std::ranges::none_of(cells, is_measurement)) lists.push_back({name, std::move(cells)});
  }
  for (const auto& [name, value] : graph.attributes) lists.push_back({name, {value}});
  return lists;
}

/// igraph calls its nodes n0, n1 and so on, and GML numbers them from 0 beside their labels.
Names node_labels(const Graph& graph, const std::vector<NameList>& lists) {
  Names ids;
  for (const Graph::Node& node : graph.nodes) {
    const bool made_up = node.id == fmt::format("n{}", ids.size());
    ids.push_back(made_up ? node.id.substr(1) : node.id);
  }
  const auto label = std::ranges::find(lists, "label", &NameList::heading);
  const bool labelled = is_counting(ids) && label != lists.end() &&
                        label->names.size() == ids.size() && is_distinct_integers(label->names);
  return labelled ? label->names : ids;
}

}  // namespace

Network::Network(std::size_t size) {
  require_matrix_size(size, size);
  weights_ = Matrix(size, size);
  given_.resize(size * size);
}

void Network::link(std::size_t from, std::size_t to, double weight, const Names& labels) {
  const std::size_t place = from * weights_.cols() + to;
  if (given_[place] && std::islessgreater(weights_(from, to), weight))
    refuse("the edge from {} to {} was already given another weight", labels[from], labels[to]);
  given_[place] = true;
  weights_(from, to) = weight;
}

Contents Network::contents(std::string format, const Names& labels,
                           std::vector<NameList> lists) && {
  Contents found;
  found.format = std::move(format);
  found.row_labels = labels;
  // NetworkX lists numbered nodes in the order in which it met them.
  if (is_distinct_integers(labels) && !std::ranges::is_sorted(labels, natural_less)) {
    Extents order = in_order(labels.size());
    std::ranges::sort(order, [&](auto a, auto b) { return natural_less(labels[a], labels[b]); });
    const auto reorder = [&](Names& names) {
      const Names stored = names;
      for (std::size_t a = 0; a < order.size() && stored.size() == order.size(); ++a)
        names[a] = stored[order[a]];
    };
    reorder(found.row_labels);
    for (NameList& list : lists) reorder(list.names);
    require_matrix_size(order.size(), order.size());
    const Matrix stored = weights_;
    for (std::size_t a = 0; a < order.size(); ++a) {
      for (std::size_t b = 0; b < order.size(); ++b) weights_(a, b) = stored(order[a], order[b]);
    }
  }
  found.column_labels = found.row_labels;
  found.lists = std::move(lists);
  found.array = Array(std::move(weights_));
  return found;
}

std::string choose_measure(const Names& measures, const std::string& wanted) {
  const auto find = [&](std::string_view name) {
    const auto exact = std::ranges::find(measures, name);
    return exact != measures.end() ? exact
                                   : std::ranges::find(measures, simplified(name), simplified);
  };
  if (!wanted.empty()) {
    if (const auto found = find(wanted); found != measures.end()) return *found;
    refuse("--variable is {}, but the edges have {}", in_quotes(wanted),
           measures.empty() ? "no named measure" : "only " + listed(measures, 30));
  }
  for (const std::string_view usual :
       {"weight", "value", "r", "correlation", "strength", "connectivity"}) {
    if (const auto found = find(usual); found != measures.end()) return *found;
  }
  if (measures.size() > 1) {
    refuse("the edges have several measures ({}); choose one with --variable",
           listed(measures, 30));
  }
  return measures.empty() ? "" : measures[0];
}

Contents contents_of_graph(const Graph& graph, const std::string& format,
                           const VariableRequest& request) {
  if (graph.nodes.empty()) refuse("the {} file has no nodes", format);
  Network network(graph.nodes.size());
  std::vector<NameList> lists = lists_of(graph);
  const Names labels = node_labels(graph, lists);
  std::map<std::string, std::size_t> places;
  for (const Graph::Node& node : graph.nodes) {
    if (!places.try_emplace(node.id, places.size()).second)
      refuse("two nodes have the id {}", in_quotes(node.id));
  }
  const auto place = [&](const std::string& id) {
    const auto found = places.find(id);
    if (found == places.end()) refuse("an edge ends at {}, which is no node", in_quotes(id));
    return found->second;
  };
  const std::string measure = choose_measure(measures_of(graph), request.name);
  for (const Graph::Edge& edge : graph.edges) {
    const double weight = weight_of(edge, measure);
    network.link(place(edge.from), place(edge.to), weight, labels);
    if (!edge.directed) network.link(place(edge.to), place(edge.from), weight, labels);
  }
  return std::move(network).contents(
      fmt::format("{}, {}", format, measure.empty() ? "unweighted" : "measure " + measure), labels,
      std::move(lists));
}

}  // namespace spinnerfit::io
