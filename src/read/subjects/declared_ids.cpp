#include "read/subjects/declared_ids.hpp"

#include <algorithm>
#include <set>

#include "cohort/labels.hpp"
#include "read/matrices/axis_lists.hpp"
#include "read/subjects/id_choice.hpp"
#include "read/subjects/positions.hpp"
#include "read/tables/header.hpp"

namespace spinnerfit::io {
namespace {

std::optional<std::size_t> column_called(const Table& table, const NameList& list) {
  const std::string key = column_key(list.own_heading());
  const auto found = std::ranges::find(table.header(), key, column_key);
  if (key.empty() || found == table.header().end()) return std::nullopt;
  return static_cast<std::size_t>(found - table.header().begin());
}

/// The match that gives most of the names, or of the rows, an ID each.
std::optional<IdMatch> good_match(const std::vector<IdColumn>& columns, const Names& names) {
  try {
    auto match = best_match(columns, plain_ids(names));
    if (match && 2 * matched_count(match->owners) > std::min(names.size(), match->ids.size()))
      return match;
  } catch (const InputError&) {
    // An ambiguous list is refused only if it is the one that is used.
  }
  return std::nullopt;
}

bool is_named_as_ids(const NameList& list, const IdMatch& match) {
  return suggests_subjects(list) || column_key(list.own_heading()) == column_key(match.column.name);
}

/// Ranks, ages and scores also match IDs that only count.
bool may_be_chance(const NameList& list, const IdMatch& match) {
  if (!list.is_numeric() || is_named_as_ids(list, match)) return false;
  const std::size_t count = matched_count(match.owners);
  return count < std::min(list.names.size(), match.ids.size()) ||
         !positions_in(match.ids).numbers.empty() || !positions_in(list.names).numbers.empty();
}

/// The list for one of the columns that --id-column names: of that name, or else with its values.
const NameList* list_for_part(const Table& table, const std::string& part, const Stack& stack,
                              const std::vector<const NameList*>& taken) {
  const IdColumn column = named_ids(table, part);
  std::set<std::string> known;
  for (const Names& ids : {column.ids, column.set_aside}) {
    for (const std::string& id : ids) known.insert(id_key(id));
  }
  const NameList* best = nullptr;
  std::size_t most = 0;
  for (const NameList& list : stack.lists) {
    if (list.names.size() != stack.count || std::ranges::count(taken, &list) > 0) continue;
    if (column_called(table, list) == table.column(part)) return &list;
    std::set<std::string> own;
    for (const std::string& name : list.names) own.insert(id_key(name));
    const auto shared = static_cast<std::size_t>(
        std::ranges::count_if(own, [&](const auto& key) { return known.contains(key); }));
    if (column_called(table, list) || 2 * shared <= own.size() || shared <= most) continue;
    best = &list;
    most = shared;
  }
  return best;
}

/// Empty unless each of the columns has a list.
Names ids_of_parts(const Table& table, const Names& parts, const Stack& stack) {
  std::vector<const NameList*> lists;
  Names names(stack.count);
  for (const std::string& part : parts) {
    const NameList* list = lists.emplace_back(list_for_part(table, part, stack, lists));
    if (list == nullptr) return {};
    const Names own = plain_ids(list->names);
    for (std::size_t i = 0; i < own.size(); ++i) names[i] += (lists.size() > 1 ? "_" : "") + own[i];
  }
  return names;
}

/// Any column without a role whose values all differ could be matched by a list.
std::vector<IdColumn> other_unique_columns(const Table& table, const IdChoice& choice) {
  std::vector<IdColumn> columns;
  for (std::size_t j = 0; j < table.header().size() && choice.column.empty(); ++j) {
    const std::string& name = table.header()[j];
    const Names ids = plain_ids(table.cells(j));
    if (std::ranges::count(choice.used, column_key(name), column_key) == 0 &&
        is_distinct_integers(ids))
      columns.push_back({name, ids, false, plain_ids(table.cells_set_aside(j))});
  }
  return columns;
}

}  // namespace

std::vector<IdColumn> id_columns_for(const Table& table, const IdChoice& choice) {
  if (choice.column.empty()) return id_candidates(table, choice.used);
  return {named_ids(table, choice.column), named_ids(table, choice.column, true)};
}

SubjectTest subject_test(const Table& table, const IdChoice& choice) {
  return [&table, choice](const NameList& list) {
    if (column_called(table, list)) return true;
    if (list.names.size() < 2 || !(choice.column.empty() || has_id_columns(table, choice.column)))
      return false;
    const auto match = good_match(id_columns_for(table, choice), list.names);
    return match && !may_be_chance(list, *match);
  };
}

DeclaredIds ids_of_stack(const Table& table, const IdChoice& choice, const Stack& stack) {
  const Names parts = choice.column.empty() ? Names() : id_parts(table, choice.column);
  if (Names names = parts.size() > 1 ? ids_of_parts(table, parts, stack) : Names(); !names.empty())
    return {std::move(names)};

  DeclaredIds best{plain_ids(stack.subject_labels), stack.labels_from_variable};
  const std::vector<IdColumn> likely = id_columns_for(table, choice);
  const auto own = best.names.empty() ? std::nullopt : good_match(likely, best.names);
  std::size_t most = own ? matched_count(own->owners) : 0;
  if (most == stack.count || stack.lists.empty()) return best;
  for (const bool others : {false, true}) {
    const std::vector<IdColumn> columns = others ? other_unique_columns(table, choice) : likely;
    for (const NameList& list : stack.lists) {
      if (list.names.size() != stack.count || list.names == stack.row_labels) continue;
      const auto match = good_match(columns, list.names);
      if (!match || may_be_chance(list, *match) || matched_count(match->owners) <= most) continue;
      // A list that only counts is IDs by the user's word, or by the table's.
      const bool same_name = column_key(list.own_heading()) == column_key(match->column.name);
      if (is_counting(list.names) && !(same_name && (list.column || !choice.column.empty())))
        continue;
      most = matched_count(match->owners);
      best = {plain_ids(list.names), false, others ? std::optional(match->column) : std::nullopt};
    }
    if (most > 0) break;
  }
  return best;
}

Names ids_within_files(const Table& table, const IdChoice& choice, const MatrixSource& source) {
  const auto differs = [](const auto& entry) { return entry.second == Likeness::unlike; };
  if (std::ranges::none_of(source.hints.shared_lists, differs)) return {};
  const std::vector<IdColumn> columns = id_columns_for(table, choice);
  for (const NameList& list : source.open(0).lists) {
    const auto shared = source.hints.shared_lists.find(list.heading);
    if (list.names.size() != 1 || shared == source.hints.shared_lists.end() || !differs(*shared))
      continue;
    const auto first = good_match(columns, list.names);
    if (!first || may_be_chance(list, *first)) continue;
    Names ids;
    for (std::size_t file = 0; file < source.size(); ++file) {
      const std::vector<NameList> lists = source.open(file).lists;
      const auto own = std::ranges::find(lists, list.heading, &NameList::heading);
      ids.push_back(own != lists.end() && own->names.size() == 1 ? own->names[0] : "");
    }
    if (good_match(columns, ids)) return plain_ids(ids);
  }
  return {};
}

void check_lists_against_order(const Table& table, const IdChoice& choice,
                               const MatrixSource& source, const Extents& places, Names& warnings) {
  const Stack& stack = *source.only;
  const std::vector<IdColumn> columns = id_columns_for(table, choice);
  const auto refuse_list = [&](const NameList& list, const std::string& fault) {
    refuse(
        "{} seems to list its subjects, but its variable {} {}. Give --ids a file with one ID for "
        "each matrix, or save the IDs as plain text (astype(str) in NumPy, cellstr in MATLAB)",
        source.files[0], in_quotes(list.heading), fault);
  };
  for (const NameList& list : stack.count > 1 ? stack.lists : std::vector<NameList>()) {
    const std::size_t size = list.names.size();
    const auto column = column_called(table, list);
    const bool named =
        suggests_subjects(list) ||
        (column && std::ranges::count(columns, table.header()[*column], &IdColumn::name) > 0);
    if (size == 0 && named && stack.row_numbers.empty()) refuse_list(list, "cannot be decoded");
    if (size == 0) {
      warnings.push_back(fmt::format(
          "{} was joined by row order. Its variable {} cannot be decoded; if that lists the "
          "subjects, give --ids.",
          source.files[0], in_quotes(list.heading)));
    }
    if (size < 2 || list.names == stack.row_labels) continue;
    const auto match = good_match(columns, list.names);
    if (size != stack.count) {
      const bool are_ids =
          named || (match && !may_be_chance(list, *match) && 2 * size > stack.count);
      if (are_ids && size != stack.rows && stack.row_numbers.empty())
        refuse_list(list, fmt::format("has {} IDs for {} matrices", size, stack.count));
      continue;
    }
    if (places.size() != table.size()) continue;
    Names in_rows;
    for (const std::size_t place : places) in_rows.push_back(id_key(list.names[place]));
    const auto is_reordering = [&](Names cells) {
      for (std::string& cell : cells) cell = id_key(cell);
      return cells != in_rows && std::multiset(cells.begin(), cells.end()) ==
                                     std::multiset(in_rows.begin(), in_rows.end());
    };
    if (match && !is_counting(list.names) && is_reordering(match->column.ids)) {
      refuse(
          "{} has a list {} with the numbers of column {} in another order. If they are its "
          "subjects' IDs, give both one name; if not, give --ids",
          source.files[0], in_quotes(list.heading), in_quotes(match->column.name));
    }
    if (column && is_reordering(plain_ids(table.cells(*column)))) {
      warnings.push_back(fmt::format(
          "{} was joined by row order, but its {} has the values of the table's in another order. "
          "Check the order, or give --ids.",
          source.files[0], in_quotes(list.heading)));
    }
  }
}

}  // namespace spinnerfit::io
