#include "read/matrices/alignment.hpp"

#include <algorithm>

#include "cohort/labels.hpp"
#include "read/matrices/packing.hpp"

namespace spinnerfit::io {
namespace {

/// The places of the axis's regions in a file that has most of them and no other.
std::optional<Extents> places_in_subset(const Names& found, bool coded, const Axis& axis) {
  // A program that numbers what it has leaves no sign of which region it lacks.
  if (is_counting(found) && !coded) return std::nullopt;
  for (const Names* wanted : {&axis.labels, &axis.names}) {
    if (found.size() >= wanted->size() || 2 * found.size() <= wanted->size()) continue;
    if (wanted == &axis.names && is_counting(*wanted)) continue;
    const auto within = places_of(found, *wanted);
    if (!within) continue;
    Extents places(wanted->size(), absent_region);
    for (std::size_t i = 0; i < found.size(); ++i) places[(*within)[i]] = i;
    return places;
  }
  return std::nullopt;
}

/// The places of the regions in an unlabelled file whose blank lines make up for what it lacks.
Extents places_within_margin(std::size_t size, Margin own, Margin usual, std::size_t wanted) {
  const std::size_t before = std::max(own.before, usual.before) - usual.before;
  const std::size_t after = std::max(own.after, usual.after) - usual.after;
  if (size >= wanted || before + after != wanted - size) return in_order(size);
  Extents places(wanted, absent_region);
  for (std::size_t i = 0; i < size; ++i) places[before + i] = i;
  return places;
}

/// Nothing if position must decide.
std::optional<Extents> places_by_label(const Names& found, bool coded, const Axis& axis,
                                       const Reference& reference) {
  if (auto places = places_in_subset(found, coded, axis)) {
    const Extents kept = without_dropped(*places, axis.dropped);
    if (reference.lenient || std::count(kept.begin(), kept.end(), absent_region) == 0)
      return places;
    refuse(
        "its regions are not those of {}: {}. With --missing mean, drop-subjects or drop-regions, "
        "they count as missing",
        reference.name, difference_of(axis.labels.empty() ? axis.names : axis.labels, found));
  }
  // An atlas's codes in their own order say nothing against regions that were only numbered.
  if (axis.labels.empty() && found.size() == axis.names.size() && is_distinct_integers(found) &&
      std::is_sorted(found.begin(), found.end(), natural_less) && is_counting(axis.names)) {
    return std::nullopt;
  }
  return align_axis(found, axis, reference.name);
}

bool is_reordered(Extents places) {
  std::erase(places, absent_region);
  return !std::is_sorted(places.begin(), places.end());
}

}  // namespace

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

Alignment align(const Stack& stack, const Recipe& recipe, const Reference& reference) {
  const bool symmetric = recipe.shape == Shape::symmetric;
  const Axis& columns = symmetric ? recipe.rows : recipe.columns;
  const auto rows = places_by_label(stack.row_labels, stack.coded, recipe.rows, reference);
  const auto cols =
      symmetric ? rows : places_by_label(stack.column_labels, stack.coded, columns, reference);
  Alignment alignment{rows.value_or(in_order(stack.rows)), cols.value_or(in_order(stack.cols))};
  if (stack.row_labels.empty() && stack.column_labels.empty()) {
    alignment.rows = places_within_margin(stack.rows, stack.row_margin, reference.row_margin,
                                          recipe.rows.names.size());
    alignment.cols = places_within_margin(stack.cols, stack.column_margin, reference.column_margin,
                                          columns.names.size());
  }
  if (alignment.rows.size() != recipe.rows.names.size() ||
      alignment.cols.size() != columns.names.size() ||
      (symmetric && alignment.rows != alignment.cols)) {
    refuse("the matrix is {} x {}, but {} has {} x {}", stack.rows, stack.cols, reference.name,
           recipe.rows.names.size(), columns.names.size());
  }
  alignment.by_label = rows || cols;
  alignment.reordered = is_reordered(alignment.rows) || is_reordered(alignment.cols);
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
    const bool by_label = places.has_value();
    if (!by_label) {
      Names names;
      for (const Region& region : table.regions) names.push_back(region.name);
      places = without_spare_background(names, count, warnings);
      if (places->size() != count) refuse_region_count(table, count);
    }
    if (!by_label && named && !table.regions[0].name.empty()) {
      const Names& names = table.keys.at(0);
      if (absent_from(names, labels).size() < count) {
        refuse("--regions does not fit the matrices' labels: {}", difference_of(labels, names));
      }
      warnings.push_back(
          fmt::format("The matrices' labels ({}) are not in the table of regions, which was "
                      "applied in its own order.",
                      listed(labels, 3)));
    }
    for (std::size_t i = 0; i < count; ++i) regions[i] = table.regions[(*places)[i]];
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
