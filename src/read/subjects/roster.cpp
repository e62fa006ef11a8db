#include "read/subjects/roster.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "cohort/labels.hpp"
#include "read/files/file_kinds.hpp"
#include "read/files/find_files.hpp"
#include "read/subjects/declared_ids.hpp"
#include "read/subjects/id_choice.hpp"
#include "read/subjects/id_list.hpp"
#include "read/subjects/positions.hpp"
#include "read/text/unicode.hpp"

namespace spinnerfit::io {
namespace {

constexpr const char* excluded_row = "a row that --where excludes";

/// Rows that count 1, 2, 3 may be only numbered, or may be the subjects of those IDs.
void refuse_conflicting_numbers(const IdColumn& column, const MatrixSource& source) {
  const Names& numbers = source.only->row_numbers;
  if (source.is_table || numbers.empty() || first_repeat(column.ids)) return;
  const Owners owners = match_ids(column.ids, numbers);
  Owners found = owners;
  std::erase(found, std::nullopt);
  if (matched_count(owners) < column.ids.size() || std::is_sorted(found.begin(), found.end())) {
    return;
  }
  refuse(
      "{} numbers its subjects {}, and column {} has those IDs in another order ({}). If the "
      "numbers are IDs, sort the table by them; if the rows already agree, save the matrices "
      "without the numbers",
      source.files[0], listed(numbers, 3), in_quotes(column.name), listed(column.ids, 3));
}

[[noreturn]] void refuse_other_count(const Table& table, const MatrixSource& source) {
  if (!source.only) {
    refuse(
        "the table has {}, but --matrices lists {}. Their names have none of its IDs, so they go "
        "by "
        "order and the counts must agree",
        counted(table.size() + table.rows_set_aside(), "row"), counted(source.size(), "file"));
  }
  std::string more = source.only->inventory.empty() ? "" : ". " + source.only->inventory;
  for (const std::string& note : table.notes()) more += ". " + note.substr(0, note.size() - 1);
  const std::size_t aside = table.rows_set_aside();
  refuse(
      "the table has {}{}, but {} holds {} {} of {} x {}. A stack has no IDs, so it goes by row "
      "order and the counts must agree, unless --ids lists them{}",
      counted(table.size() + aside, "row"),
      aside == 0 ? "" : fmt::format(", of which --where keeps {}", table.size()), source.files[0],
      source.size(), source.size() == 1 ? "matrix" : "matrices", source.only->rows,
      source.only->cols, more);
}

Roster join_by_order(const Table& table, const IdChoice& choice, const MatrixSource& source) {
  IdColumn column{"", Names(table.size())};
  if (!choice.column.empty()) {
    column = named_ids(table, choice.column);
  } else if (const auto found = id_candidates(table, choice.used);
             !found.empty() && !found[0].doubtful) {
    column = found[0];
  }
  // Without IDs, a subject whose values are all missing is a blank row.
  const auto places = table.places_among(source.size(), column.name.empty());
  Roster roster;
  if (source.only && !source.is_table)
    check_lists_against_order(table, choice, source, places.value_or(Extents()), roster.warnings);
  if (!places) refuse_other_count(table, source);
  if (choice.training) {
    refuse_rounded_ids(column, table);
    refuse_repeated_ids(column, table, std::vector<bool>(table.size(), true));
  }
  if (source.only) refuse_conflicting_numbers(column, source);
  roster.id_column = column.name;
  for (std::size_t row = 0; row < table.size(); ++row) {
    const std::string& id = column.ids[row];
    if (row >= places->size()) {
      roster.left_out.push_back({id, "no matrix"});
      continue;
    }
    const std::size_t place = (*places)[row];
    roster.members.push_back({id.empty() ? std::to_string(place + 1) : id, row, {place}});
  }
  for (std::size_t place = 0; place < source.size(); ++place) {
    if (std::ranges::binary_search(*places, place)) continue;
    roster.left_out.push_back({fmt::format("matrix {}", place + 1),
                               table.rows_set_aside() > 0 ? excluded_row : "a blank row"});
  }
  return roster;
}

void require_one_matrix_each(const std::vector<Member>& members, const Names& names) {
  for (const Member& member : members) {
    if (member.matrices.size() == 1) continue;
    Names found;
    for (const std::size_t matrix : member.matrices) found.push_back(names[matrix]);
    refuse(
        "the subject {} has {} matrices: {}. Narrow --matrices with a pattern, or use "
        "--average-runs",
        in_quotes(member.id), found.size(), listed(found, 20));
  }
}

/// A file's name without folders and extensions.
std::string bare_name(std::string path) {
  path.erase(0, path.rfind('/') + 1);
  for (const std::string_view suffix : {".gz", ".nii"}) {
    if (path.ends_with(suffix)) path.resize(path.size() - suffix.size());
  }
  return path.substr(0, path.rfind('.'));
}

Names file_names(Names paths) {
  for (std::string& path : paths) path = plain_label(path);
  return paths;
}

/// What --ids calls each matrix. It may not contradict IDs that the matrices have themselves.
Names listed_ids(const MatrixSource& source) {
  const MatrixOptions& options = source.hints.options;
  return reading("--ids " + options.ids, [&] {
    const Names names = source.is_stack() || source.listed
                            ? counting_labels(source.size())
                            : file_names(relative_paths(source.files));
    const IdList list = parse_id_list(load_bytes(options.ids), names.size(), options.encoding);
    Names ids = assign_ids(list, names);
    const Names& own =
        source.is_stack() ? source.only->subject_labels : file_names(relative_paths(source.files));
    if (own.empty() || first_repeat(ids) || !positions_in(own).numbers.empty()) return ids;
    const Owners owners = match_ids(ids, own);
    for (std::size_t i = 0; i < ids.size() && matched_count(owners) == ids.size(); ++i) {
      if (owners[i] == i) continue;
      refuse("it gives {} to {}, but the matrices already have these IDs; leave --ids out",
             in_quotes(ids[i]), own[i]);
    }
    return ids;
  });
}

/// A row that is of one session may have been given the matrix of another.
void warn_of_other_sessions(const Table& table, const Names& names, Roster& roster) {
  const auto key_of = [](const std::string& session) {
    std::string key;
    for (const IdToken& token : id_tokens(session)) key += token.key == "ses" ? "" : token.key;
    return key;
  };
  const auto column = std::ranges::find_if(table.header(), [](const std::string& heading) {
    return is_one_of(simplified(heading), {"ses", "session", "sessionid"});
  });
  if (column == table.header().end()) return;
  const auto place = static_cast<std::size_t>(column - table.header().begin());
  const Names sessions = table.cells(place);
  std::set<std::string> known;
  for (const Names& cells : {sessions, table.cells_set_aside(place)}) {
    for (const std::string& cell : cells) known.insert(key_of(cell));
  }
  for (const Member& member : roster.members) {
    const std::string& name = names[member.matrices[0]];
    const std::string own = key_of(bids_entity(name, "ses").value_or(""));
    const std::string stated = key_of(sessions[member.row]);
    if (own.empty() || stated.empty() || own == stated || !known.contains(own)) continue;
    roster.warnings.push_back(
        fmt::format("The row of {} is of session {}, but its matrix is {}. To match sessions too, "
                    "give --id-column {},{}.",
                    member.id, in_quotes(sessions[member.row]), name, roster.id_column, *column));
    return;
  }
}

Roster roster_of_match(const Table& table, const IdMatch& match, const Names& names) {
  const IdColumn& column = match.column;
  Roster roster;
  roster.by_id = true;
  roster.id_column = column.name;
  roster.warnings = match.warnings;
  std::vector<Extents> matrices(table.size());
  std::vector<bool> has_matrix(table.size());
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto owner = match.owners[i];
    if (!owner) {
      roster.left_out.push_back(
          {names[i].empty() ? fmt::format("matrix {}", i + 1) : names[i], "no row in the table"});
    } else if (*owner >= table.size()) {
      roster.left_out.push_back({match.ids[*owner], excluded_row});
    } else {
      matrices[*owner].push_back(i);
      has_matrix[*owner] = true;
    }
  }
  refuse_rounded_ids(column, table);
  refuse_repeated_ids(column, table, has_matrix);
  for (std::size_t row = 0; row < table.size(); ++row) {
    const std::string& id = column.ids[row];
    if (id.empty()) {
      roster.left_out.push_back({table.place(row), "no ID"});
    } else if (has_matrix[row]) {
      roster.members.push_back({id, row, matrices[row]});
    } else {
      const bool repeat = match.ids[row].empty();
      roster.left_out.push_back(
          {repeat ? fmt::format("{} on {}", id, table.place(row)) : id, "no matrix"});
    }
  }
  if (roster.members.empty()) refuse("no row that --where keeps has a matrix");
  return roster;
}

[[noreturn]] void refuse_no_match(const Table& table, const std::vector<IdColumn>& candidates,
                                  const Names& names) {
  if (candidates.empty()) {
    refuse(
        "the matrices must be joined to rows by ID, but no column looks like IDs; name one with "
        "--id-column. The columns are: {}",
        listed(table.header(), 30));
  }
  refuse_rounded_ids(candidates[0], table);
  refuse(
      "no ID in column {} ({}) occurs in the matrices' names ({}); name the right column with "
      "--id-column, or list the matrices' IDs in --ids FILE",
      in_quotes(candidates[0].name), listed(candidates[0].ids, 3), listed(names, 3));
}

Roster roster_by_id(const Table& table, const IdChoice& choice, const MatrixSource& source,
                    IdMatch match, const Names& names) {
  check_row_numbers(match, names, !choice.column.empty(), match.warnings);
  Roster roster = roster_of_match(table, match, names);
  if (!source.hints.options.average_runs) require_one_matrix_each(roster.members, names);
  return roster;
}

Roster join_stack(const Table& table, const IdChoice& choice, const MatrixSource& source) {
  const DeclaredIds ids = ids_of_stack(table, choice, *source.only);
  const Names& names = ids.names;
  if (names.empty()) return join_by_order(table, choice, source);
  const auto candidates = ids.column ? std::vector{*ids.column} : id_columns_for(table, choice);
  std::optional<IdMatch> match = best_match(candidates, names);
  if (!match && !ids.doubtful) refuse_no_match(table, candidates, names);
  if (!match) {
    Roster roster = join_by_order(table, choice, source);
    roster.warnings.push_back(fmt::format(
        "{} seems to list IDs ({}) that the table lacks, so it was joined by row order.",
        source.files[0], listed(names, 3)));
    return roster;
  }
  // A stack's plain numbers are IDs by its own word.
  if (!is_digits(names[0])) check_positions(match->ids, names, match->owners, match->warnings);
  return roster_by_id(table, choice, source, std::move(*match), names);
}

/// The IDs inside the files count for more than names that only number them.
Roster join_files(const Table& table, const IdChoice& choice, const MatrixSource& source) {
  const Names names = file_names(relative_paths(source.files));
  const std::vector<IdColumn> candidates = id_columns_for(table, choice);
  std::optional<IdMatch> match = best_match(candidates, names);
  // The ID of a lone subject may be in a folder that all the files share.
  if (!match && (source.only || bids_entity(source.files[0], "sub")))
    match = best_match(candidates, file_names(source.files));
  const bool numbered = !positions_in(names).numbers.empty();
  const Names within = ids_within_files(table, choice, source);
  std::optional<IdMatch> inner = within.empty() ? std::nullopt : best_match(candidates, within);
  if (inner && (!match || numbered))
    return roster_by_id(table, choice, source, std::move(*inner), within);

  if (source.listed && match && numbered && matched_count(match->owners) < names.size())
    match.reset();
  if (!match && !source.only && !source.listed) refuse_no_match(table, candidates, names);
  if (!match) {
    Roster roster = join_by_order(table, choice, source);
    if (source.listed && !roster.id_column.empty()) {
      roster.warnings.push_back(fmt::format(
          "The files' names ({}) lack the table's IDs, so they were joined in the list's order.",
          listed(names, 3)));
    }
    return roster;
  }
  check_positions(match->ids, names, match->owners, match->warnings);
  for (std::size_t i = 0; inner && i < names.size(); ++i) {
    if (!inner->owners[i] || !match->owners[i] || inner->owners[i] == match->owners[i]) continue;
    refuse("{} holds the ID {}, but is named for another subject; correct it, or give --ids",
           names[i], in_quotes(within[i]));
  }
  Roster roster = roster_by_id(table, choice, source, std::move(*match), names);
  if (!source.hints.options.average_runs) warn_of_other_sessions(table, names, roster);
  return roster;
}

}  // namespace

Roster join_subjects(const Table& table, const IdChoice& choice, const MatrixSource& source) {
  if (!source.hints.options.ids.empty()) {
    const Names names = listed_ids(source);
    const std::vector<IdColumn> candidates = id_columns_for(table, choice);
    std::optional<IdMatch> match = best_match(candidates, names);
    if (!match) refuse_no_match(table, candidates, names);
    return roster_by_id(table, choice, source, std::move(*match), names);
  }
  if (source.is_table) return join_by_order(table, choice, source);
  return source.is_stack() ? join_stack(table, choice, source) : join_files(table, choice, source);
}

Roster subjects_of(const MatrixSource& source) {
  Roster roster;
  Names ids;
  if (!source.hints.options.ids.empty()) {
    ids = listed_ids(source);
  } else if (source.is_stack()) {
    roster.numbered = source.only->subject_labels.empty();
    ids = source.only->subject_labels.empty() ? counting_labels(source.size())
                                              : source.only->subject_labels;
  } else {
    for (const std::string& file : source.files) {
      const auto label = bids_entity(file, "sub");
      ids.push_back(label ? "sub-" + *label : bare_name(file));
    }
    const bool bids =
        std::all_of(ids.begin(), ids.end(), [](const auto& id) { return id.starts_with("sub-"); });
    if (source.hints.options.average_runs && !bids) {
      refuse("--average-runs needs --subjects, or BIDS names, to tell whose runs the files are");
    }
    if (first_repeat(ids) && !source.hints.options.average_runs) ids = relative_paths(source.files);
  }
  std::map<std::string, std::size_t> places;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    const auto [place, is_new] = places.try_emplace(ids[i], roster.members.size());
    if (is_new) roster.members.push_back({ids[i], roster.members.size(), {}});
    roster.members[place->second].matrices.push_back(i);
  }
  if (!source.hints.options.average_runs) require_one_matrix_each(roster.members, ids);
  return roster;
}

Roster join_to_roster(const Roster& first, const MatrixSource& source) {
  Roster own = subjects_of(source);
  const std::size_t count = first.members.size();
  if (first.numbered != own.numbered) {
    refuse("only one of the sets of matrices has IDs; give --subjects, or --ids for the stack");
  }
  if (own.numbered && own.members.size() != count) {
    refuse("{} holds {} matrices, but --matrices has {}. Stacks without IDs go by their order",
           source.files[0], own.members.size(), count);
  }
  if (own.numbered) return own;
  Records records{{{{"id"}, 0}}};
  for (const Member& member : first.members) records.rows.push_back({{member.id}, member.row + 1});
  return reading("without --subjects, the IDs are the names of --matrices", [&] {
    return join_subjects(Table(std::move(records)), {"id", {}}, source);
  });
}

}  // namespace spinnerfit::io
