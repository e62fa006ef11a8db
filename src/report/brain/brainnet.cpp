#include "report/brain/brainnet.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "report/drawing/text.hpp"

namespace spinnerfit::report {

std::vector<Document> brainnet_files(const Connectome& connectome,
                                     const std::vector<Cluster>& clusters) {
  std::map<std::size_t, std::size_t> lines;
  for (std::size_t node = 0; node < connectome.nodes.size(); ++node) {
    if (connectome.nodes[node].position && connectome.site(node) == node) {
      lines.emplace(node, lines.size());
    }
  }
  Matrix links(lines.size(), lines.size());
  std::vector<double> sizes(lines.size());
  for (const Edge& edge : connectome.edges) {
    const auto from = lines.find(connectome.site(edge.from));
    const auto to = lines.find(connectome.site(edge.to));
    if (from == lines.end() || to == lines.end()) continue;
    links(from->second, to->second) = edge.value;
    if (connectome.layout.is_symmetric()) links(to->second, from->second) = edge.value;
    sizes[from->second] += std::abs(edge.value);
    sizes[to->second] += std::abs(edge.value);
  }
  std::vector<std::size_t> colours(connectome.nodes.size());
  for (std::size_t k = clusters.size(); k > 0; --k) {
    for (const std::size_t node : clusters[k - 1].members) colours[connectome.site(node)] = k;
  }

  Document node_file{"brainnet.node", {}};
  Document edge_file{"brainnet.edge", {}};
  for (const auto& [node, line] : lines) {
    // The viewer splits at spaces and takes '#' to start a comment.
    std::string label = printable(connectome.nodes[node].name);
    std::replace_if(
        label.begin(), label.end(), [](char byte) { return byte == ' ' || byte == '#'; }, '_');
    node_file.content +=
        fmt::format("{:g}\t{}\t{:g}\t{}\n", fmt::join(*connectome.nodes[node].position, "\t"),
                    colours[node], sizes[line], label);
    edge_file.content += fmt::format("{:g}\n", fmt::join(links.row(line), "\t"));
  }
  return {node_file, edge_file};
}

}  // namespace spinnerfit::report
