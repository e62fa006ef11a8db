#include "read/containers/mne.hpp"

#include "read/bytes/limits.hpp"

namespace spinnerfit::io {
namespace {

/// `indices` is a word for all pairs or for a triangle, or else the seeds and then their targets.
NamedPairs mne_pairs(const Names& nodes, const Names& indices) {
  require_matrix_size(nodes.size(), nodes.size());
  NamedPairs named{nodes, {}, true};
  if (indices.size() == 1) {
    require_memory(24.0 * static_cast<double>(nodes.size() * nodes.size()), "its pairs of nodes");
    for (std::size_t a = 0; a < nodes.size(); ++a) {
      for (std::size_t b = indices[0] == "symmetric" ? a : 0; b < nodes.size(); ++b)
        named.pairs.emplace_back(std::pair(a, b));
    }
    return named;
  }
  const auto node = [&](const std::string& index) {
    const double place = is_digits(index) ? to_number(index).value_or(0) : -1;
    if (place < 0 || place >= static_cast<double>(nodes.size()))
      refuse("the index {} is not one of the {} nodes", in_quotes(index), nodes.size());
    return static_cast<std::size_t>(place);
  };
  const std::size_t count = indices.size() / 2;
  for (std::size_t i = 0; i < count; ++i)
    named.pairs.emplace_back(std::pair(node(indices[i]), node(indices[count + i])));
  return named;
}

}  // namespace

std::optional<Contents> read_mne(const Container& container, const VariableRequest& request) {
  const std::string data = "__xarray_dataarray_variable__";
  const auto attribute = [&](const char* name) {
    const std::string path = data + '/' + name;
    const auto found = std::ranges::find(container.variables, path, &Variable::name);
    const bool usable = found != container.variables.end() && found->entries;
    return usable ? container.names(path).value_or(Names()) : Names();
  };
  const Names nodes = attribute("node_names");
  if (nodes.empty() || attribute("data_structure").empty() || !is_one_of(request.name, {"", data}))
    return std::nullopt;
  Contents contents =
      container.numbers(container.variables[choose_variable(container.variables, {data})].name);
  contents.format = "mne-connectivity";
  contents.pairs = mne_pairs(nodes, attribute("indices"));
  if (std::ranges::count(contents.array.shape, contents.pairs->pairs.size()) == 0) {
    refuse(
        "the array is {}, which has no axis for the pairs of nodes that its indices give; a "
        "multivariate measure is no matrix",
        describe_shape(contents.array.shape));
  }
  return contents;
}

}  // namespace spinnerfit::io
