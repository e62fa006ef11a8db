#include "read/tables/regions.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <tuple>

#include <set>
#include "cohort/label_order.hpp"
#include "cohort/labels.hpp"
#include "read/tables/region_layouts.hpp"
#include "read/text/decode.hpp"

namespace spinnerfit::io {
namespace {

/// The column whose simplified heading comes first among `exact`, or else starts with `prefix`.
std::optional<std::size_t> region_column(const Table& table,
                                         std::initializer_list<std::string_view> exact,
                                         std::string_view prefix = {}) {
  const Names& header = table.header();
  for (const std::string_view heading : exact) {
    for (std::size_t i = 0; i < header.size(); ++i) {
      if (simplified(header[i]) == heading) return i;
    }
  }
  for (std::size_t i = 0; i < header.size() && !prefix.empty(); ++i) {
    if (simplified(header[i]).starts_with(prefix)) return i;
  }
  return std::nullopt;
}

void read_positions(const Table& table, std::vector<Region>& regions) {
  std::array axes{region_column(table, {"x", "xmni", "mnix", "xmm", "r"}),
                  region_column(table, {"y", "ymni", "mniy", "ymm", "a"}),
                  region_column(table, {"z", "zmni", "mniz", "zmm", "s"})};
  std::array<Names, 3> cells;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (!axes.at(axis)) return;
    cells.at(axis) = table.cells(*axes.at(axis));
  }
  for (std::size_t row = 0; row < table.size(); ++row) {
    regions[row].position.emplace();
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const std::string& cell = cells.at(axis)[row];
      const auto value = region_number(cell);
      if (!value && !is_missing_word(cell)) {
        refuse("line {}: the coordinate {} is not a number", table.line(row), in_quotes(cell));
      }
      if (!value) regions[row].position.reset();
      if (value && regions[row].position) regions[row].position->at(axis) = *value;
    }
  }
}

bool is_background(const std::string& name) {
  const std::string key = simplified(name);
  const auto has = [&](const char* part) { return key.find(part) != std::string::npos; };
  return has("background") || has("unknown") || has("medialwall") ||
         (!name.empty() && is_one_of(key, {"", "clearlabel", "none", "unlabeled", "unlabelled",
                                           "unclassified", "bg"}));
}

/// Counting from 1. `order` has the rows by rising index.
void note_gaps(const Names& cells, const std::vector<std::size_t>& order, RegionTable& table) {
  constexpr std::size_t most_listed = 8;
  std::size_t next = 1;
  for (const std::size_t row : order) {
    if (!is_digits(cells[row]) || cells[row].size() > 9) return;
    const std::size_t index = std::stoul(cells[row]);
    for (std::size_t gap = next; gap < index && table.gaps.size() < most_listed; ++gap)
      table.gaps.push_back(std::to_string(gap));
    table.gap_count += index - std::min(next, index);
    next = index + 1;
  }
}

/// The rows in the order of their index, without an atlas's background.
std::vector<std::size_t> order_by_index(const Table& table, std::size_t column,
                                        const std::vector<Region>& regions) {
  const Names cells = table.cells(column);
  std::vector<std::pair<double, std::size_t>> indexed;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    const auto index = region_number(cells[row]);
    if (!index)
      refuse("line {}: the index {} is not a number", table.line(row), in_quotes(cells[row]));
    const bool background = is_background(regions[row].name);
    if (*index != 0 || !background) indexed.emplace_back(*index, row);
  }
  if (const auto repeat = first_repeat(cells)) refuse("two regions have the index {}", *repeat);
  std::sort(indexed.begin(), indexed.end());
  std::vector<std::size_t> order(indexed.size());
  std::transform(indexed.begin(), indexed.end(), order.begin(),
                 [](auto pair) { return pair.second; });
  return order;
}

bool is_all_words(const Names& cells) {
  return std::none_of(cells.begin(), cells.end(),
                      [](const std::string& cell) { return cell.empty() || region_number(cell); });
}

/// The column of words in which most regions differ, whatever its heading.
std::optional<std::size_t> column_of_names(const Table& table, std::optional<std::size_t> network) {
  std::optional<std::size_t> best;
  std::size_t most = table.size() / 2;
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const Names cells = table.cells(column);
    const std::size_t distinct = std::set(cells.begin(), cells.end()).size();
    const bool colours = cells[0].starts_with('#');
    if (column == network || colours || distinct <= most || !is_all_words(cells)) continue;
    best = column;
    most = distinct;
  }
  return best;
}

/// A column such as ROI that counts the regions in some order. An atlas's codes need not be in the
/// matrices' order, so they are no index.
std::optional<std::size_t> counting_column(const Table& table, std::optional<std::size_t> name) {
  for (const std::string_view heading : {"roi", "label", "id", "roiid", "number", "node"}) {
    const auto column = region_column(table, {heading});
    if (!column || column == name) continue;
    Names cells = table.cells(*column);
    std::sort(cells.begin(), cells.end(), natural_less);
    if (is_digits(cells[0]) && is_counting(cells)) return column;
  }
  return std::nullopt;
}

/// A key may write each name after a sign, as in "== Thalamus".
Names without_shared_sign(Names names) {
  const std::string sign = names[0].substr(0, names[0].find(' ') + 1);
  const auto has_sign = [&](const std::string& name) { return name.starts_with(sign); };
  if (!simplified(sign).empty() || !std::ranges::all_of(names, has_sign)) return names;
  for (std::string& name : names) name.erase(0, sign.size());
  return names;
}

RegionTable regions_of_table(const Table& table) {
  std::vector<Region> regions(table.size());
  auto name = region_column(table,
                            {"name", "names", "regionname", "roiname", "labelname", "label",
                             "labels", "region", "regions", "parcel", "roi", "node"},
                            "label");
  const auto network = region_column(table, {"network", "networklabel", "networkname"}, "network");
  const auto group = network ? network : region_column(table, {"lobe"});
  const std::size_t none = table.header().size();
  const std::size_t codes =
      name && std::ranges::all_of(table.cells(*name), is_digits) ? *name : none;
  if (const auto found = column_of_names(table, group); found && (!name || codes != none))
    name = found;
  const Names names = name ? without_shared_sign(table.cells(*name)) : Names(table.size());
  if (name && names.size() > 2 && names == Names(names.size(), names[0]))
    refuse("every region would be called {}; head the column of names 'name'", in_quotes(names[0]));
  const Names networks = group ? table.cells(*group) : Names(table.size());
  for (std::size_t row = 0; row < table.size(); ++row) {
    if (name && names[row].empty()) refuse("line {}: the region has no name", table.line(row));
    regions[row].name = names[row];
    if (!is_missing_word(networks[row])) regions[row].network = networks[row];
  }
  read_positions(table, regions);
  if (!name && !regions[0].position && !group) {
    refuse("there is no column 'name'; the columns are: {}", listed(table.header(), 30));
  }

  std::vector<std::size_t> order(table.size());
  std::iota(order.begin(), order.end(), 0);
  auto index = region_column(table, {"index", "roilabel"});
  if (!index) index = counting_column(table, name);
  if (index) {
    order = order_by_index(table, *index, regions);
  } else if (order.size() > 1 && is_one_of(lowered(regions[0].name), {"background", "???"})) {
    order.erase(order.begin());
  }
  RegionTable result;
  result.indexed = index.has_value();
  if (index) note_gaps(table.cells(*index), order, result);
  result.reordered = !std::is_sorted(order.begin(), order.end());
  for (const std::size_t row : order) result.regions.push_back(regions[row]);
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const Names cells = column == name ? names : table.cells(column);
    if (column != name && column != index && column != codes && region_number(cells[0])) continue;
    Names& key = *result.keys.emplace(column == name ? result.keys.begin() : result.keys.end());
    for (const std::size_t row : order) key.push_back(cells[row]);
  }
  return result;
}

/// Whether the records have a header or columns that speak of regions, not just lines of text.
bool is_sheet_of_regions(const Records& records) {
  try {
    const Table table = region_table_of(records, {});
    const RegionTable found = regions_of_table(table);
    const Names& top = records.rows[0].cells;
    return found.indexed || found.regions[0].position || table.header().size() > 1 ||
           (table.size() < records.rows.size() && std::ranges::any_of(top, is_region_heading));
  } catch (const InputError&) {
    return false;
  }
}

/// The first that is clearly of regions, or else the first that is not called "Read me" or so.
Records sheet_of_regions(std::vector<Worksheet> sheets) {
  if (sheets.size() == 1) return std::move(sheets[0].records);
  const auto is_notes = [](const Worksheet& sheet) {
    const std::string key = simplified(sheet.name);
    return key.find("readme") != std::string::npos ||
           is_one_of(key,
                     {"notes", "about", "info", "information", "legend", "description", "cover"});
  };
  if (!std::ranges::all_of(sheets, is_notes)) std::erase_if(sheets, is_notes);
  const auto is_fit = [](const Worksheet& sheet) { return is_sheet_of_regions(sheet.records); };
  if (std::ranges::any_of(sheets, is_fit)) std::erase_if(sheets, std::not_fn(is_fit));
  if (sheets.size() > 1) {
    sheets[0].records.notes.push_back(
        fmt::format("The regions were read from the worksheet {}, and not from {}.",
                    in_quotes(sheets[0].name), in_quotes(sheets[1].name)));
  }
  return std::move(sheets[0].records);
}

}  // namespace

RegionTable parse_regions(Bytes bytes, const std::string& encoding) {
  const bool workbook = is_zip(bytes.view);
  Records records = sheet_of_regions(read_records(bytes, {}, encoding));
  const Bytes text = workbook ? Bytes() : decode_text(std::move(bytes), encoding);
  const Table table = region_table_of(std::move(records), text.view);
  RegionTable regions = regions_of_table(table);
  regions.notes = table.notes();
  return regions;
}

std::vector<std::size_t> without_spare_background(const Names& names, std::size_t count,
                                                  Names& warnings) {
  std::vector<std::size_t> kept;
  Names spare;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (is_background(names[i])) {
      spare.push_back(in_quotes(names[i]));
    } else {
      kept.push_back(i);
    }
  }
  if (spare.empty() || kept.size() != count) return in_order(names.size());
  warnings.push_back(fmt::format("The matrices have {} regions, so {} of --regions was left out.",
                                 count, listed(spare)));
  return kept;
}

void refuse_region_count(const RegionTable& table, std::size_t count) {
  const std::size_t size = table.regions.size();
  std::string cause;
  if (table.gap_count > 0 && count == size + table.gap_count) {
    cause = fmt::format(
        ". The atlas's numbering has gaps ({}{}), and the matrices seem to have a row for every "
        "number up to the last. Add those numbers to the table as regions, or renumber the atlas",
        listed(table.gaps), table.gap_count > table.gaps.size() ? ", ..." : "");
  } else if (size > count) {
    cause = fmt::format(
        ". It runs from {} to {}. Remove the lines that the matrices have no row for, such as a "
        "heading or a region that the pipeline drops; removing another would shift the names",
        in_quotes(table.regions[0].name), in_quotes(table.regions.back().name));
  }
  refuse("--regions has {} regions, but the matrices have {}{}", size, count, cause);
}

RegionTable read_regions(const Names& paths, const std::string& encoding) {
  RegionTable joined;
  std::string reordered;
  std::string unindexed;
  for (const std::string& path : paths) {
    const RegionTable table =
        reading(path, [&] { return parse_regions(load_bytes(path), encoding); });
    for (const std::string& note : table.notes)
      joined.notes.push_back(fmt::format("{}: {}", path, note));
    if (table.gap_count > 0)
      std::tie(joined.gaps, joined.gap_count) = std::tie(table.gaps, table.gap_count);
    if (table.reordered) reordered = path;
    if (!table.indexed) unindexed = path;
    if (!reordered.empty() && !unindexed.empty()) {
      refuse(
          "{} is not in the order of its index, and {} has no index, so their rows cannot be "
          "matched; join them in one table",
          reordered, unindexed);
    }
    if (joined.regions.empty()) joined.regions.resize(table.regions.size());
    if (table.regions.size() != joined.regions.size()) {
      refuse("{} has {} regions, but {} has {}", path, table.regions.size(), paths[0],
             joined.regions.size());
    }
    for (std::size_t i = 0; i < table.regions.size(); ++i) {
      Region& region = joined.regions[i];
      if (region.name.empty()) region.name = table.regions[i].name;
      if (region.network.empty()) region.network = table.regions[i].network;
      if (!region.position) region.position = table.regions[i].position;
    }
    joined.keys.insert(joined.keys.end(), table.keys.begin(), table.keys.end());
  }
  return joined;
}

}  // namespace spinnerfit::io
