// One row a subject, where a header or a list names each edge.
#include <cmath>

#include "cohort/label_order.hpp"
#include "cohort/labels.hpp"
#include "read/bytes/limits.hpp"
#include "read/containers/variables.hpp"
#include "read/matrices/stack.hpp"
#include "read/text/pair_names.hpp"

namespace spinnerfit::io {
namespace {

/// Whether the pairs come in `order` if the regions do as `regions` lists them.
bool follows(const NamedPairs& named, const Extents& regions, EdgeOrder order) {
  auto next = named.pairs.begin();
  const auto is_pair = [](const auto& pair) { return pair.has_value(); };
  for (std::size_t a = 0; a < regions.size(); ++a) {
    const auto [from, until] = stored_columns(a, regions.size(), order);
    for (std::size_t b = from; b < until; ++b, ++next) {
      next = std::find_if(next, named.pairs.end(), is_pair);
      if (next == named.pairs.end()) return false;
      if (*next != std::pair(regions[a], regions[b]) && *next != std::pair(regions[b], regions[a]))
        return false;
    }
  }
  return std::none_of(next, named.pairs.end(), is_pair);
}

/// The order of the regions in the matrix that the edges came from, as far as their names show it.
/// Nothing if they contradict the `given` order of edges.
std::optional<Extents> order_of_regions(const NamedPairs& named, std::optional<EdgeOrder> given) {
  const Names& names = named.regions;
  const Extents as_met = in_order(names.size());
  Extents leads(names.size());
  for (const auto& pair : named.pairs) {
    if (pair) ++leads[pair->first];
  }
  Extents by_leads = as_met;
  std::stable_sort(by_leads.begin(), by_leads.end(),
                   [&](auto a, auto b) { return leads[a] > leads[b]; });
  for (const Extents& regions : {by_leads, Extents(by_leads.rbegin(), by_leads.rend()), as_met}) {
    for (const EdgeOrder order : {EdgeOrder::lower, EdgeOrder::upper, EdgeOrder::lower_diagonal,
                                  EdgeOrder::upper_diagonal, EdgeOrder::full}) {
      const bool numbers = is_distinct_integers(names);
      const auto less = [&](auto a, auto b) { return natural_less(names[a], names[b]); };
      if (numbers && !std::is_sorted(regions.begin(), regions.end(), less)) continue;
      if (given.value_or(order) == order && follows(named, regions, order)) return regions;
    }
  }
  if (given) return std::nullopt;
  if (is_distinct_integers(names)) {
    std::sort(by_leads.begin(), by_leads.end(),
              [&](auto a, auto b) { return natural_less(names[a], names[b]); });
  }
  return by_leads;
}

}  // namespace

std::optional<Stack> stack_of_named_edges(const Array& array, const Contents& contents,
                                          const StackHints& hints) {
  const Names& row_labels = contents.row_labels;
  const bool in_lists = contents.pairs.has_value();
  if (!in_lists && !row_labels.empty() && places_of(row_labels, contents.column_labels))
    return std::nullopt;
  auto named = in_lists ? contents.pairs : find_named_pairs(contents.column_labels);
  const bool by_column = !named || (in_lists && array.shape[1] != named->pairs.size());
  if (!named) named = find_named_pairs(row_labels);
  const Array rows = by_column ? array.transposed() : array;
  if (!named || named->pairs.size() != rows.shape[1]) return std::nullopt;

  Stack stack;
  stack.format = in_lists ? ", edges named in the file" : ", edges named in the header";
  stack.count = rows.shape[0];
  stack.rows = stack.cols = named->regions.size();
  require_matrix_size(stack.rows, stack.cols);
  stack.unordered = !named->ordered;
  Extents places(stack.rows);
  const std::optional<EdgeOrder> given = hints.options.edge_order;
  auto order = order_of_regions(*named, given);
  if (given && !order) {
    const std::string doubt =
        fmt::format("names the edges, and not in the order of --edge-order {}", name_of(*given));
    if (!in_lists) refuse("the header {}; leave that out", doubt);
    stack.warnings.push_back(fmt::format("The file {}. The names were followed.", doubt));
    order = order_of_regions(*named, std::nullopt);
  }
  if (named->ordered) order = in_order(stack.rows);
  for (const std::size_t region : order.value_or(Extents())) {
    places[region] = stack.row_labels.size();
    stack.row_labels.push_back(named->regions[region]);
  }
  stack.column_labels = stack.row_labels;
  label_subjects(contents, by_column, stack);
  for (std::size_t k = 0; k < named->pairs.size() && by_column && !in_lists; ++k) {
    if (named->pairs[k]) continue;
    stack.lists.push_back({row_labels[k], whole_numbers_of(rows.slice(1, k)), true});
  }
  const bool symmetric = hints.shape == Shape::symmetric;
  stack.read = [rows, places, symmetric, pairs = named->pairs](std::size_t i, Matrix& full) {
    std::vector<double> values(pairs.size());
    rows.slice(0, i).copy_to(values);
    std::fill(full.values().begin(), full.values().end(), std::nan(""));
    for (std::size_t a = 0; a < full.rows(); ++a) full(a, a) = 0.0;
    // A value that is given for the other direction too replaces its mirror image.
    for (const bool mirrored : {symmetric, false}) {
      for (std::size_t k = 0; k < pairs.size(); ++k) {
        const auto& pair = pairs[k];
        if (!pair) continue;
        const auto [a, b] = std::pair(places[pair->first], places[pair->second]);
        (mirrored ? full(b, a) : full(a, b)) = values[k];
      }
    }
  };
  return stack;
}

}  // namespace spinnerfit::io
