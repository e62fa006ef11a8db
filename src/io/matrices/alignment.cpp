#include "io/matrices/alignment.hpp"

#include <numeric>
#include <set>
#include <unordered_map>

#include "io/text/labels.hpp"

namespace spinnerfit::io {
namespace {

Extents in_order(std::size_t count) {
  Extents places(count);
  std::iota(places.begin(), places.end(), 0);
  return places;
}

Names simplified_names(Names names) {
  for (std::string& name : names) {
    // R puts an X before a name that starts with a digit.
    if (name.size() > 1 && name[0] == 'X' && is_digit(name[1])) name.erase(0, 1);
    name = simplified(name);
  }
  return names;
}

std::optional<Extents> exact_places(const Names& wanted, const Names& found) {
  if (wanted == found) return in_order(wanted.size());
  if (first_repeat(wanted) || first_repeat(found)) return std::nullopt;
  std::unordered_map<std::string_view, std::size_t> index;
  for (std::size_t i = 0; i < found.size(); ++i) index.emplace(found[i], i);
  Extents places;
  for (const std::string& label : wanted) {
    const auto place = index.find(label);
    if (place == index.end()) return std::nullopt;
    places.push_back(place->second);
  }
  return places;
}

Names absent_from(const Names& others, const Names& names) {
  const std::set<std::string> known(others.begin(), others.end());
  Names absent;
  std::copy_if(names.begin(), names.end(), std::back_inserter(absent),
               [&](const std::string& name) { return !known.contains(name); });
  return absent;
}

std::string difference_of(const Names& wanted, const Names& found) {
  const Names lacking = absent_from(found, wanted);
  const Names extra = absent_from(wanted, found);
  if (lacking.empty() && extra.empty()) {
    return fmt::format("the label {} repeats, so another order cannot be undone",
                       in_quotes(first_repeat(found).value_or(first_repeat(wanted).value_or(""))));
  }
  return (lacking.empty() ? "" : "it lacks " + listed(lacking)) +
         (lacking.empty() || extra.empty() ? "" : "; ") +
         (extra.empty() ? "" : "it adds " + listed(extra));
}

/// Nothing if position must decide.
std::optional<Extents> align_axis(const Names& found, const Axis& axis,
                                  std::string_view reference) {
  if (found.empty()) return std::nullopt;
  // Labels that only count name no region, even if a table's names are numbers too.
  for (const Names* wanted : {&axis.labels, &axis.names}) {
    if (wanted->size() != found.size() || (wanted == &axis.names && is_counting(found))) continue;
    if (auto places = places_of(*wanted, found)) return places;
  }
  const bool named = !axis.labels.empty() && !is_counting(axis.labels);
  const Names& wanted = named ? axis.labels : axis.names;
  const bool unrelated = absent_from(wanted, found).size() == found.size();
  if (is_counting(found) || (!named && unrelated && !is_distinct_integers(found)))
    return std::nullopt;
  refuse("its regions are not those of {}: {}", reference, difference_of(wanted, found));
}

}  // namespace

std::optional<Extents> places_of(const Names& wanted, const Names& found) {
  if (auto places = exact_places(wanted, found)) return places;
  // R and MATLAB replace the punctuation of names.
  return exact_places(simplified_names(wanted), simplified_names(found));
}

void unify_labels(Stack& stack) {
  Names& rows = stack.row_labels;
  Names& cols = stack.column_labels;
  const auto places = rows.empty() || cols.empty() ? std::nullopt : places_of(cols, rows);
  if (!places) {
    if (rows.empty() || (is_counting(rows) && !cols.empty())) rows = cols;
    if (!cols.empty() && !is_counting(cols) && rows != cols) {
      refuse("its row labels are not its column labels: {}", difference_of(cols, rows));
    }
    cols = rows;
    return;
  }
  rows = cols;
  if (std::is_sorted(places->begin(), places->end())) return;
  stack.read = [read = stack.read, order = *places](std::size_t i, Matrix& full) {
    Matrix stored(full.rows(), full.cols());
    read(i, stored);
    for (std::size_t row = 0; row < order.size(); ++row) {
      std::copy_n(stored.row(order[row]).begin(), full.cols(), full.row(row).begin());
    }
  };
}

Alignment align(const Stack& stack, const Recipe& recipe, std::string_view reference) {
  const bool symmetric = recipe.shape == Shape::symmetric;
  const Axis& columns = symmetric ? recipe.rows : recipe.columns;
  const auto rows = align_axis(stack.row_labels, recipe.rows, reference);
  const auto cols = symmetric ? rows : align_axis(stack.column_labels, columns, reference);
  if (stack.rows != recipe.rows.names.size() || stack.cols != columns.names.size()) {
    refuse("the matrix is {} x {}, but {} has {} x {}", stack.rows, stack.cols, reference,
           recipe.rows.names.size(), columns.names.size());
  }
  Alignment alignment{rows.value_or(in_order(stack.rows)), cols.value_or(in_order(stack.cols))};
  alignment.by_label = rows || cols;
  alignment.reordered = !std::is_sorted(alignment.rows.begin(), alignment.rows.end()) ||
                        !std::is_sorted(alignment.cols.begin(), alignment.cols.end());
  return alignment;
}

std::vector<Region> describe_regions(std::size_t count, const Names& labels,
                                     const RegionTable& table, Names& warnings) {
  const bool named = !labels.empty() && !is_counting(labels);
  std::vector<Region> regions(count);
  if (!table.regions.empty()) {
    std::optional<Extents> places;
    for (const Names& key : named ? table.keys : std::vector<Names>()) {
      if (!places) places = places_of(labels, key);
    }
    if (!places && table.regions.size() != count) {
      refuse("--regions has {} regions, but the matrices have {}", table.regions.size(), count);
    }
    if (!places && named && !table.regions[0].name.empty()) {
      const Names& names = table.keys.at(0);
      if (absent_from(names, labels).size() < count) {
        refuse("--regions does not fit the matrices' labels: {}", difference_of(labels, names));
      }
      warnings.push_back(
          fmt::format("The matrices' labels ({}) are not in the table of regions, which was "
                      "applied in its own order.",
                      listed(labels, 3)));
    }
    for (std::size_t i = 0; i < count; ++i) regions[i] = table.regions[places ? (*places)[i] : i];
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (regions[i].name.empty()) regions[i].name = named ? labels[i] : std::to_string(i + 1);
  }
  return regions;
}

Names labels_in_table_order(const Names& labels, const RegionTable& table) {
  for (const Names& key : table.keys) {
    if (key.size() == labels.size() && exact_places(key, labels)) return key;
  }
  return {};
}

}  // namespace spinnerfit::io
