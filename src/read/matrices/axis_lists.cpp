#include "read/matrices/axis_lists.hpp"

#include <set>

#include "cohort/label_order.hpp"
#include "cohort/labels.hpp"
#include "read/containers/variables.hpp"
#include "read/text/unicode.hpp"

namespace spinnerfit::io {
namespace {

std::string singular_heading(const NameList& list) {
  std::string key = simplified(list.own_heading());
  for (const std::string_view plural : {"list", "s"}) {
    if (key.ends_with(plural)) key.resize(key.size() - plural.size());
  }
  return key;
}

bool suggests_regions(const NameList& list) {
  std::string key = singular_heading(list);
  if (key.ends_with("id")) key.resize(key.size() - 2);
  return std::ranges::any_of(
      std::array{"name", "label", "region", "roi", "parcel", "node", "channel"},
      [&](const char* word) { return key.ends_with(word); });
}

std::size_t distinct_names(const Names& names) {
  return std::set<std::string_view>(names.begin(), names.end()).size();
}

/// Whether the list may give each place along an axis its own name.
bool tells_apart(const NameList& list) {
  const std::size_t distinct = distinct_names(list.names);
  if (list.is_numeric()) return distinct == list.names.size();
  return distinct > 1 && 2 * distinct >= list.names.size() &&
         std::ranges::count(list.names, "") == 0;
}

/// Numbers may as well be sizes or an order for plotting, and text may be the subject's own files.
bool may_be_labels(const NameList& list, const StackHints& hints) {
  if (suggests_regions(list)) return true;
  const auto shared = hints.shared_lists.find(list.heading);
  const Likeness likeness = shared == hints.shared_lists.end() ? Likeness::same : shared->second;
  if (likeness == Likeness::unlike) return false;
  if (!list.is_numeric()) return true;
  Names sorted = list.names;
  std::ranges::sort(sorted, natural_less);
  return !is_counting(sorted) && (likeness == Likeness::reordered || sorted == list.names);
}

/// The best list for an axis of `size` regions, or null. Notes those that could be its labels but
/// are not taken.
const NameList* labels_among(const std::vector<NameList>& lists, std::size_t size,
                             const StackHints& hints, const Stack& stack, Names& unused) {
  const auto rank = [&](const NameList& list) {
    const bool known = !is_counting(list.names) &&
                       std::ranges::any_of(hints.known_labels, [&](const Names& labels) {
                         return places_of(list.names, labels).has_value();
                       });
    return std::tuple(known, !list.is_numeric(), suggests_regions(list),
                      distinct_names(list.names));
  };
  const NameList* best = nullptr;
  for (const NameList& list : lists) {
    if (list.names.size() != size || !tells_apart(list)) continue;
    if (size == stack.count &&
        (suggests_subjects(list) || (hints.is_of_subjects && hints.is_of_subjects(list))))
      continue;
    if (may_be_labels(list, hints)) {
      if (best == nullptr || rank(list) > rank(*best)) best = &list;
    } else if (!list.is_numeric() || (!is_counting(list.names) && size != stack.count &&
                                      hints.shared_lists.count(list.heading) == 0)) {
      unused.push_back(in_quotes(list.heading));
    }
  }
  return best;
}

void adopt_labels(const std::vector<NameList>& lists, const StackHints& hints, Stack& stack) {
  if (!std::ranges::all_of(stack.row_labels, is_digits)) return;
  Names unused;
  const NameList* rows = labels_among(lists, stack.rows, hints, stack, unused);
  if (stack.cols != stack.rows && stack.column_labels.empty()) {
    if (const NameList* columns = labels_among(lists, stack.cols, hints, stack, unused))
      stack.column_labels = columns->names;
  }
  if (rows != nullptr && (stack.row_labels.empty() || !rows->is_numeric())) {
    if (stack.cols == stack.rows && stack.column_labels == stack.row_labels)
      stack.column_labels = rows->names;
    stack.row_labels = rows->names;
    for (const NameList& other : lists) {
      if (other.names == rows->names || other.names.size() != stack.rows ||
          !exact_places(other.names, rows->names))
        continue;
      stack.warnings.push_back(
          fmt::format("The regions were named by {}, but {} has them in another order.",
                      in_quotes(rows->heading), in_quotes(other.heading)));
    }
  }
  for (const NameList& list : lists) {
    const std::size_t size = list.names.size();
    if (!suggests_regions(list) || suggests_subjects(list) || size == 1 || size == stack.count ||
        size == stack.rows || size == stack.cols || first_repeat(list.names))
      continue;
    unused.push_back(fmt::format("{} ({})", in_quotes(list.heading),
                                 size == 0 ? "cannot be decoded" : counted(size, "name")));
  }
  if (unused.empty() || !stack.row_labels.empty()) return;
  stack.warnings.push_back(fmt::format("The {} regions go by position, not by the labels in {}.",
                                       stack.rows, listed(unused)));
}

/// A table of subjects may still show that another list is their IDs.
void adopt_ids(const std::vector<NameList>& lists, Stack& stack) {
  if (stack.count == 1 || !stack.subject_labels.empty()) return;
  for (const bool suggested : {true, false}) {
    for (const NameList& list : lists) {
      if (list.names.size() != stack.count || list.names == stack.row_labels) continue;
      const bool may_be_ids = list.is_numeric()
                                  ? list.column && &list == lists.data()
                                  : !std::ranges::any_of(list.names, [](const auto& name) {
                                      return name.empty() || to_number(name);
                                    });
      if (suggested ? !suggests_subjects(list) : !may_be_ids || first_repeat(list.names)) continue;
      if (list.is_numeric() && 2 * distinct_names(list.names) < stack.count) continue;
      stack.labels_from_variable = true;
      (is_counting(list.names) ? stack.row_numbers : stack.subject_labels) = list.names;
      if (!stack.subject_labels.empty()) return;
    }
  }
}

/// Along matrices that stand one below the other, a list repeats each subject's ID, or the regions.
void shorten_to_blocks(Names& names, const Stack& stack) {
  if (stack.count < 2 || names.size() != stack.count * stack.rows) return;
  Names subjects;
  bool constant = true;
  bool periodic = true;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i % stack.rows == 0) subjects.push_back(names[i]);
    constant = constant && names[i] == subjects.back();
    periodic = periodic && names[i] == names[i % stack.rows];
  }
  if (periodic) names.resize(stack.rows);
  if (constant) names = subjects;
}

/// The same heading with a number, as in V1 or edge_12, over a number of columns that fits.
std::vector<bool> numbered_edges(const Names& header, EdgeOrder order) {
  std::vector<bool> is_edge(header.size(), true);
  const auto [begin, end] = numbered_run(header);
  for (std::size_t i = 0; i < header.size() && regions_for(end - begin, order) != 0; ++i)
    is_edge[i] = i >= begin && i < end;
  return is_edge;
}

}  // namespace

bool suggests_subjects(const NameList& list) {
  const std::string key = singular_heading(list);
  const auto has = [&](const char* word) { return key.find(word) != std::string::npos; };
  return has("subj") || has("participant") || has("patient") || key.ends_with("sub") ||
         is_one_of(key, {"scan", "file", "filename", "subname"}) ||
         (key.ends_with("id") && !suggests_regions(list));
}

void set_aside_columns(Contents& contents, const StackHints& hints) {
  const Array table = contents.array;
  Names& header = contents.column_labels;
  if (table.rank() != 2 || header.size() != table.shape[1] || hints.options.time_series ||
      (!contents.row_labels.empty() && places_of(contents.row_labels, header)))
    return;
  std::vector<bool> is_edge;
  if (const auto named = find_named_pairs(header)) {
    for (const auto& pair : named->pairs) is_edge.push_back(pair.has_value());
  } else if (const auto order = hints.options.edge_order) {
    is_edge = numbered_edges(header, *order);
  } else if (hints.shape == Shape::symmetric && table.shape[0] != table.shape[1]) {
    is_edge = numbered_edges(header, EdgeOrder::full);
  }
  if (std::ranges::count(is_edge, false) == 0) return;

  Matrix edges(table.shape[0], static_cast<std::size_t>(std::ranges::count(is_edge, true)));
  Names kept;
  std::vector<double> values(table.shape[0]);
  for (std::size_t j = 0; j < header.size(); ++j) {
    table.slice(1, j).copy_to(values);
    if (is_edge[j]) {
      for (std::size_t i = 0; i < values.size(); ++i) edges(i, kept.size()) = values[i];
      kept.push_back(header[j]);
      continue;
    }
    contents.lists.push_back({header[j], numbers_as_text(table.slice(1, j)), true});
  }
  header = std::move(kept);
  contents.array = Array(std::move(edges));
}

void find_pair_lists(Contents& contents, const StackHints& hints) {
  const Array array = contents.array.without_single_axes(1);
  const bool may_have_edges = array.rank() <= (hints.options.slice ? 3U : 2U);
  if (contents.pairs || contents.cells > 0 || hints.options.time_series || !may_have_edges) return;
  std::vector<const NameList*> along;
  for (const NameList& list : contents.lists) {
    const std::size_t size = list.names.size();
    // Two axes of one length are a matrix's.
    if (size > 2 && size != hints.subjects && std::ranges::count(array.shape, size) == 1)
      along.push_back(&list);
  }
  constexpr std::size_t most_compared = 16;
  along.resize(std::min(along.size(), most_compared));
  for (std::size_t a = 0; a < along.size() && !contents.pairs; ++a) {
    contents.pairs = find_named_pairs(along[a]->names);
    for (std::size_t b = a + 1; b < along.size() && !contents.pairs; ++b)
      contents.pairs = find_named_pairs(along[a]->names, along[b]->names);
  }
  if (!contents.pairs) return;
  std::erase_if(contents.lists, [&](const NameList& list) {
    return list.names.size() == contents.pairs->pairs.size();
  });
}

void adopt_lists(std::vector<NameList> lists, const StackHints& hints, Stack& stack) {
  for (NameList& list : lists) {
    for (std::string& name : list.names) name = plain_label(name);
    shorten_to_blocks(list.names, stack);
  }
  adopt_labels(lists, hints, stack);
  adopt_ids(lists, stack);
  Names unused;
  for (const NameList& list : lists) {
    const bool is_used = list.names == stack.row_labels || list.names == stack.subject_labels ||
                         list.names == stack.row_numbers;
    if (list.column && !is_used && !(hints.is_of_subjects && hints.is_of_subjects(list)))
      unused.push_back(in_quotes(list.heading));
  }
  stack.lists = std::move(lists);
  if (unused.empty()) return;
  stack.warnings.push_back(fmt::format("Left out as notes beside the numbers: column{} {}.",
                                       unused.size() == 1 ? "" : "s", listed(unused)));
}

void compare_lists(const Stack& first, const Stack& second, std::map<std::string, Likeness>& seen) {
  for (const NameList& list : first.lists) {
    const auto other = std::ranges::find(second.lists, list.heading, &NameList::heading);
    if (other == second.lists.end()) continue;
    const bool shared = 2 * absent_from(other->names, list.names).size() < list.names.size();
    Likeness& likeness = seen[list.heading];
    if (other->names != list.names)
      likeness = std::max(likeness, shared ? Likeness::reordered : Likeness::unlike);
  }
}

}  // namespace spinnerfit::io
