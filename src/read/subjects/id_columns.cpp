#include "read/subjects/id_columns.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "read/text/fields.hpp"

namespace spinnerfit::io {
namespace {

/// 10010.00, 10010,0, 10,010 and NumPy's 1.001000e+04 are 10010. 1.2E+07 has lost digits.
std::string whole_number_id(std::string id, bool dots_group) {
  if (has_thousands(id, ',')) std::erase(id, ',');
  if (dots_group && has_thousands(id, '.')) return id;
  const std::size_t mark = id.find_first_of(".,");
  if (mark == std::string::npos || !is_digits(id.substr(0, mark))) return id;
  if (mark + 1 < id.size() && id.find_first_not_of('0', mark + 1) == std::string::npos)
    return id.substr(0, mark);
  const std::size_t exponent = lowered(id).find("e+");
  const auto value = exponent == std::string::npos ? std::nullopt : to_number(id, id[mark]);
  if (!value || *value >= 1e15 || *value != std::floor(*value)) return id;
  const std::string digits = fmt::format("{:.0f}", *value);
  return exponent - 1 >= digits.size() ? digits : id;
}

IdColumn ids_in(const Table& table, std::size_t column) {
  return {table.header()[column], plain_ids(table.cells(column)), false,
          plain_ids(table.cells_set_aside(column))};
}

std::optional<std::string> repeated_id(Names ids) {
  std::erase(ids, "");
  return first_repeat(ids);
}

/// What stands before a value of this column in a BIDS name.
std::string bids_prefix(const std::string& heading) {
  for (const char* entity : {"ses", "task", "run"}) {
    if (simplified(heading).starts_with(entity)) return std::string(entity) + '-';
  }
  return {};
}

}  // namespace

Names plain_ids(Names cells) {
  for (std::string& id : cells) {
    if (is_missing_word(id) || is_spreadsheet_error(id)) id.clear();
  }
  // Among 9.999 and 10.001, 10.000 is not 10.
  const bool dots_group = std::ranges::any_of(
      cells, [](const std::string& id) { return has_thousands(id, '.') && !id.ends_with(".000"); });
  for (std::string& id : cells) id = whole_number_id(std::move(id), dots_group);
  return cells;
}

bool is_subject_heading(const std::string& heading) {
  return is_one_of(
      simplified(heading),
      {"participantid", "subjectid", "subjid", "subid", "participant", "subject", "subj", "sub",
       "id", "subjectkey", "eid", "srcsubjectid", "ptid", "patientid", "personid"});
}

Names id_parts(const Table& table, const std::string& name) {
  std::string_view rest = name;
  return table.find(name) ? Names{name} : take_record(rest, ',');
}

IdColumn named_ids(const Table& table, const std::string& name, bool as_bids) {
  const Names parts = id_parts(table, name);
  if (parts.size() == 1 && !as_bids) return ids_in(table, table.column(name));
  IdColumn joined{parts.size() == 1 ? table.header()[table.column(name)] : name,
                  Names(table.size()), false, Names(table.rows_set_aside())};
  for (const std::string& part : parts) {
    const IdColumn column = ids_in(table, table.column(part));
    const std::string prefix = as_bids ? bids_prefix(part) : "";
    const auto append = [&](Names& whole, const Names& ids) {
      for (std::size_t row = 0; row < ids.size(); ++row) {
        if (!whole[row].empty()) whole[row] += '_';
        whole[row] += ids[row].starts_with(prefix) ? ids[row] : prefix + ids[row];
      }
    };
    append(joined.ids, column.ids);
    append(joined.set_aside, column.set_aside);
  }
  return joined;
}

bool has_id_columns(const Table& table, const std::string& name) {
  const Names parts = id_parts(table, name);
  return std::all_of(parts.begin(), parts.end(),
                     [&](const std::string& part) { return table.find(part).has_value(); });
}

void refuse_rounded_ids(const IdColumn& column, const Table& table) {
  for (std::size_t row = 0; row < column.ids.size(); ++row) {
    const std::string& id = column.ids[row];
    if (lowered(id).find("e+") == std::string::npos || !(to_number(id) || to_number(id, ',')))
      continue;
    refuse(
        "{}: the ID {} was rounded by a spreadsheet; format the column {} as text, and save "
        "it again",
        table.place(row), in_quotes(id), in_quotes(column.name));
  }
}

void refuse_repeated_ids(const IdColumn& column, const Table& table,
                         const std::vector<bool>& has_matrix) {
  std::map<std::string, std::size_t> counts;
  for (const std::string& id : column.ids) ++counts[id];
  std::optional<std::string> repeat;
  for (std::size_t row = 0; row < table.size() && !repeat; ++row) {
    const std::string& id = column.ids[row];
    if (has_matrix[row] && !id.empty() && counts[id] > 1) repeat = id;
  }
  if (!repeat) return;
  Names lines;
  for (std::size_t row = 0; row < table.size(); ++row) {
    if (column.ids[row] == *repeat) lines.push_back(table.place(row).substr(5));
  }
  refuse(
      "the ID {} is duplicated in column {}, on lines {}. For repeated scans, name the columns "
      "that tell them apart, as in --id-column subject,session; to take one row for each, use "
      "--where, as in --where visit=baseline",
      in_quotes(*repeat), in_quotes(column.name), listed(lines));
}

std::vector<IdColumn> id_candidates(const Table& table, const Names& used) {
  std::multimap<int, IdColumn> ranked;
  for (std::size_t i = 0; i < table.header().size(); ++i) {
    const std::string key = simplified(table.header()[i]);
    const bool named_as_ids = is_subject_heading(key) || key.ends_with("id");
    if (!named_as_ids && std::ranges::any_of(table.cells(i), is_any_number)) continue;
    IdColumn column = ids_in(table, i);
    const bool unique = !repeated_id(column.ids);
    const bool has_role = std::any_of(used.begin(), used.end(),
                                      [&](const auto& name) { return simplified(name) == key; });
    const bool complete = std::count(column.ids.begin(), column.ids.end(), "") == 0;
    if (is_subject_heading(key)) {
      if (unique || !has_role) ranked.emplace(0, std::move(column));
    } else if (!has_role && key.ends_with("id")) {
      column.doubtful = !unique;
      ranked.emplace(unique ? 1 : 3, std::move(column));
    } else if (!has_role && (i == 0 || (unique && complete))) {
      column.doubtful = !unique;
      ranked.emplace(unique ? 2 : 3, std::move(column));
    }
  }
  std::vector<IdColumn> candidates;
  for (auto& [rank, column] : ranked) candidates.push_back(std::move(column));
  return candidates;
}

}  // namespace spinnerfit::io
