#include "read/subjects/positions.hpp"

#include <algorithm>
#include <set>

#include "cohort/labels.hpp"
#include "cohort/refuse.hpp"
#include "read/files/file_kinds.hpp"

namespace spinnerfit::io {
namespace {

using Numbers = std::vector<std::size_t>;

std::optional<std::size_t> small_number(const IdToken& token) {
  if (!is_digits(token.key) || token.key.size() > 9) return std::nullopt;
  return std::stoul(token.key);
}

/// Counted from 0 among the ID's numbers.
std::optional<std::size_t> number_in(const std::string& id, std::size_t which) {
  for (const IdToken& token : id_tokens(id)) {
    if (is_digits(token.key) && which-- == 0) return small_number(token);
  }
  return std::nullopt;
}

bool counts_without_a_gap(const Numbers& numbers) {
  const std::set<std::size_t> distinct(numbers.begin(), numbers.end());
  return distinct.size() > 1 && *distinct.begin() <= 1 &&
         *distinct.rbegin() - *distinct.begin() + 1 == distinct.size();
}

/// The numbers of Subject001 and so on, if every name has one.
Numbers conn_numbers(const Names& names) {
  constexpr std::string_view word = "Subject";
  Numbers numbers;
  for (const std::string& name : names) {
    const std::size_t at = name.rfind(word);
    if (at == std::string::npos) return {};
    const std::string rest = name.substr(at + word.size());
    const auto number = number_in(rest, 0);
    if (rest.size() < 3 || !is_digits(rest.substr(0, 3)) || !number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

/// The first word in which the names differ, if it is a number.
Numbers first_differing_numbers(const Names& names) {
  std::vector<IdTokens> all;
  for (const std::string& name : names) all.push_back(id_tokens(name));
  for (std::size_t i = 0; i < all[0].size(); ++i) {
    const auto is_same = [&](const IdTokens& tokens) {
      return i < tokens.size() && tokens[i].key == all[0][i].key;
    };
    if (std::ranges::all_of(all, is_same)) continue;
    Numbers numbers;
    for (const IdTokens& tokens : all) {
      const auto number = i < tokens.size() ? small_number(tokens[i]) : std::nullopt;
      if (!number) return {};
      numbers.push_back(*number);
    }
    return numbers;
  }
  return {};
}

/// Which number of the IDs was matched to the names' positions, if that is how they matched.
std::optional<std::size_t> number_that_matched(const Names& ids, const Numbers& positions,
                                               const Owners& owners) {
  constexpr std::size_t most_numbers = 3;
  for (std::size_t which = 0; which < most_numbers; ++which) {
    bool agree = true;
    for (std::size_t i = 0; i < owners.size() && agree; ++i) {
      if (const auto owner = owners[i]) agree = number_in(ids[*owner], which) == positions[i];
    }
    if (agree) return which;
  }
  return std::nullopt;
}

/// Whether the names have the IDs' letters too, and not just their numbers.
bool names_spell_ids(const Names& ids, const Names& names, const Owners& owners) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto owner = owners[i];
    if (!owner) continue;
    const std::string id = simplified(ids[*owner]);
    if (is_digits(id) || simplified(names[i]).find(id) == std::string::npos) return false;
  }
  return true;
}

}  // namespace

Positions positions_in(const Names& names) {
  if (names.empty() || bids_entity(names[0], "sub")) return {};
  Numbers numbers = conn_numbers(names);
  const auto has = [&](const char* word) { return names[0].find(word) != std::string::npos; };
  const bool of_conn = has("ROI_Subject") || has("_Condition0") || has("_Session0");
  if (!numbers.empty() && (of_conn || counts_without_a_gap(numbers))) return {numbers, true};
  numbers = first_differing_numbers(names);
  return {counts_without_a_gap(numbers) ? numbers : Numbers()};
}

void check_positions(const Names& ids, const Names& names, const Owners& owners, Names& warnings) {
  const auto [numbers, certain] = positions_in(names);
  if (numbers.empty()) return;
  const auto which = number_that_matched(ids, numbers, owners);
  if (!which || names_spell_ids(ids, names, owners)) return;
  const std::set<std::optional<std::size_t>> in_names(numbers.begin(), numbers.end());
  std::set<std::optional<std::size_t>> in_table;
  for (const std::string& id : ids) {
    if (!id.empty()) in_table.insert(number_in(id, *which));
  }
  if (in_names == in_table && counts_without_a_gap(numbers)) return;
  const bool one_has_more =
      std::ranges::includes(in_names, in_table) || std::ranges::includes(in_table, in_names);
  if (certain || !one_has_more) {
    refuse(
        "the matrices are named by position ({}), which is no ID, and the table's IDs do not count "
        "in the same way. Give --ids FILE, with the ID of each position on a line",
        listed(names, 3));
  }
  warnings.push_back(fmt::format(
      "The matrices are numbered without a gap ({}), and the table has {} subjects. The numbers "
      "were taken as IDs; if they are only positions, give --ids FILE.",
      listed(names, 3), in_table.size() > in_names.size() ? "more" : "fewer"));
}

void check_row_numbers(const IdMatch& match, const Names& names, bool named_by_user,
                       Names& warnings) {
  const Names& ids = match.ids;
  const bool of_conn = positions_in(ids).certain && !names_spell_ids(ids, names, match.owners);
  const bool rows_left = matched_count(match.owners) < ids.size();
  const bool names_left = std::ranges::count(match.owners, Owners::value_type()) > 0;
  // Numbers that are real IDs lose matrices or rows here and there, but seldom as many of each.
  if (!rows_left || !names_left || !(of_conn || (is_counting(ids) && ids.size() == names.size())))
    return;
  const std::string doubt =
      fmt::format("{} only counts the rows ({}), and the matrices are numbered in another way ({})",
                  in_quotes(match.column.name), listed(ids, 3), listed(names, 3));
  if (!named_by_user) {
    refuse(
        "the column {}. A position is no ID: add a column of IDs or, if these are IDs, say so "
        "with --id-column",
        doubt);
  }
  warnings.push_back(fmt::format("The column {}. Check that it holds IDs.", doubt));
}

}  // namespace spinnerfit::io
