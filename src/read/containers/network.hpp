// A matrix that is filled edge by edge, as files of graphs give it.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "read/containers/variables.hpp"

namespace spinnerfit::io {

/// Pairs that are never linked are zero.
class Network {
 public:
  explicit Network(std::size_t size);

  /// Sets one direction. Refuses a second weight for it, naming the nodes by their `labels`.
  void link(std::size_t from, std::size_t to, double weight, const Names& labels);

  /// Nodes that are labelled with numbers come in their order, as do the `lists` along them.
  Contents contents(std::string format, const Names& labels, std::vector<NameList> lists = {}) &&;

 private:
  Matrix weights_;
  std::vector<bool> given_;
};

/// A graph with attributes, as GraphML and GML have.
struct Graph {
  using Attributes = std::map<std::string, std::string>;
  struct Node {
    std::string id;
    Attributes attributes;
  };
  struct Edge {
    std::string from;
    std::string to;
    bool directed = false;
    Attributes attributes;
  };

  Attributes attributes;
  std::vector<Node> nodes;
  std::vector<Edge> edges;
};

/// The edges' numeric attributes are the variables, and those of the nodes and the graph the lists.
Contents contents_of_graph(const Graph& graph, const std::string& format,
                           const VariableRequest& request);

/// Of the measures that each edge has, the one to take. Empty if there are none.
std::string choose_measure(const Names& measures, const std::string& wanted);

}  // namespace spinnerfit::io
