#include "read/subjects/people.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "read/files/file_kinds.hpp"
#include "read/subjects/id_columns.hpp"
#include "read/subjects/id_matching.hpp"

namespace spinnerfit::io {
namespace {

bool heading_has(const std::string& heading, std::initializer_list<std::string_view> words) {
  const std::string key = simplified(heading);
  return std::ranges::any_of(words, [&](auto word) { return key.find(word) != key.npos; });
}

/// Of the columns of a joint ID, those that tell people apart. Numbers may start anew at each site.
Names person_columns(const Names& parts) {
  const auto is_place = [](const std::string& part) {
    return heading_has(part, {"site", "study", "cohort", "dataset", "center", "centre", "group",
                              "family", "fid", "diagnos"});
  };
  const auto is_occasion = [](const std::string& part) {
    return heading_has(part, {"ses", "visit", "run", "task", "wave", "time", "event", "date"});
  };
  auto person = std::ranges::find_if(parts, is_subject_heading);
  if (person == parts.end()) {
    person = std::ranges::find_if(
        parts, [&](const std::string& part) { return !is_place(part) && !is_occasion(part); });
  }
  Names columns;
  for (auto part = parts.begin(); part != parts.end(); ++part) {
    if (part == person || is_place(*part)) columns.push_back(*part);
  }
  return person == parts.end() ? Names() : columns;
}

/// The number of tokens from `at` that name an occasion, as in ses-pre, visit2, _t1 and post.
std::size_t occasion_length(const IdTokens& tokens, std::size_t at) {
  const std::string& word = tokens[at].key;
  const bool more = at + 1 < tokens.size();
  const bool small = more && is_digits(tokens[at + 1].key) && tokens[at + 1].key.size() <= 2;
  if (more && is_one_of(word, {"ses", "session", "visit", "run", "task", "wave", "timepoint"})) {
    std::size_t end = at + 2;
    while (end < tokens.size() && tokens[end].begin == tokens[end - 1].end) ++end;
    return end - at;
  }
  const bool own_word = at > 0 && tokens[at - 1].end < tokens[at].begin;
  if (small && (is_one_of(word, {"scan", "time", "tp", "fu", "followup", "rest", "mr"}) ||
                (own_word && is_one_of(word, {"t", "v"})))) {
    return 2;
  }
  return is_one_of(word, {"pre", "post", "baseline", "bl", "followup", "fu", "test", "retest"}) ? 1
                                                                                                : 0;
}

/// Empty if what is left is shared by so many that it is rather a site or a study.
Names without_occasions(const std::vector<Member>& members) {
  Names people;
  std::map<std::string, std::size_t> scans;
  std::size_t most = 0;
  for (const Member& member : members) {
    const IdTokens tokens = id_tokens(member.id);
    std::string person;
    bool any = false;
    for (std::size_t at = 0; at < tokens.size();) {
      const std::size_t length = occasion_length(tokens, at);
      if (length == 0)
        person += member.id.substr(tokens[at].begin, tokens[at].end - tokens[at].begin) + ' ';
      any = any || length > 0;
      at += std::max<std::size_t>(length, 1);
    }
    // HC_T01 and HC_T02 are two people.
    if (std::ranges::none_of(person, is_digit) && !bids_entity(member.id, "ses"))
      person = member.id;
    people.push_back(person);
    if (any || scans.contains(person)) most = std::max(most, ++scans[person]);
  }
  const std::size_t count = std::set(people.begin(), people.end()).size();
  return most > 0 && most <= count ? people : Names();
}

/// Each of these lists has one label a member, which is empty if it says nothing.
std::vector<Names> signs_of_people(const Table& table, const std::string& id_column,
                                   const std::vector<Member>& members, const MatrixSource& source) {
  const Names parts = id_column.empty() ? Names() : id_parts(table, id_column);
  std::vector<Names> signs;
  const auto add_columns = [&](const std::vector<Names>& columns) {
    Names& labels = signs.emplace_back();
    for (const Member& member : members) {
      std::string& label = labels.emplace_back();
      for (const Names& ids : columns)
        label += ids[member.row].empty() ? "" : ids[member.row] + '\n';
    }
  };
  if (parts.size() > 1) {
    std::vector<Names> columns;
    for (const std::string& name : person_columns(parts))
      columns.push_back(named_ids(table, name).ids);
    add_columns(columns);
  } else {
    signs.push_back(without_occasions(members));
  }
  for (std::size_t i = 0; i < table.header().size(); ++i) {
    const std::string& heading = table.header()[i];
    const auto is_this = [&](const std::string& part) { return table.find(part) == i; };
    if (is_subject_heading(heading) && std::ranges::none_of(parts, is_this))
      add_columns({plain_ids(table.cells(i))});
  }
  if (!source.only && source.hints.options.ids.empty()) {
    // Sites may number alike, so the folders above the label count.
    Names& labels = signs.emplace_back();
    for (const Member& member : members) {
      const std::string& file = source.files[member.matrices[0]];
      const auto subject = bids_entity(file, "sub");
      const bool occasions =
          bids_entity(file, "ses") || bids_entity(file, "run") || bids_entity(file, "task");
      labels.push_back(
          subject && occasions ? file.substr(0, file.find("sub-" + *subject)) + *subject : "");
    }
  }
  return signs;
}

/// Members are one person if any sign says so. People are numbered from 0.
std::vector<int> people_by(const std::vector<Names>& signs, std::size_t count) {
  Extents parents(count);
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](std::size_t i) {
    while (parents[i] != i) i = parents[i] = parents[parents[i]];
    return i;
  };
  for (const Names& labels : signs) {
    if (std::set(labels.begin(), labels.end()).size() < 2) continue;
    std::map<std::string_view, std::size_t> firsts;
    for (std::size_t i = 0; i < count; ++i) {
      if (labels[i].empty()) continue;
      const std::size_t first = root(firsts.emplace(labels[i], i).first->second);
      parents[root(i)] = first;
    }
  }
  std::map<std::size_t, int> numbers;
  std::vector<int> people;
  for (std::size_t i = 0; i < count; ++i)
    people.push_back(numbers.emplace(root(i), static_cast<int>(numbers.size())).first->second);
  return people;
}

/// The first two places that are alike in `same` and differ in `different`.
std::optional<std::pair<std::size_t, std::size_t>> first_parted(const std::vector<int>& same,
                                                                const std::vector<int>& different) {
  std::map<int, std::size_t> firsts;
  for (std::size_t i = 0; i < std::min(same.size(), different.size()); ++i) {
    const std::size_t first = firsts.emplace(same[i], i).first->second;
    if (different[first] != different[i]) return std::pair(first, i);
  }
  return std::nullopt;
}

}  // namespace

void keep_people_together(const Table& table, const std::string& id_column,
                          const std::vector<Member>& members, const MatrixSource& source,
                          Dataset& dataset) {
  Cohort& cohort = dataset.cohort;
  const std::vector<int> people =
      people_by(signs_of_people(table, id_column, members, source), members.size());
  const std::size_t count = std::set(people.begin(), people.end()).size();
  if (count == members.size()) return;
  for (const auto& [option, labels] :
       {std::pair{"--groups", &cohort.groups}, {"--fold-column", &cohort.folds}}) {
    if (const auto parted = first_parted(people, *labels)) {
      dataset.warnings.push_back(fmt::format(
          "{} parts {} and {}, which seem to be scans of one person. A model that has seen one "
          "recognises the other, so held-out scores will be too high.",
          option, members[parted->first].id, members[parted->second].id));
      return;
    }
  }
  // A paired test permutes each person's scans among themselves.
  const bool paired = !cohort.blocks.empty() && !first_parted(cohort.blocks, people);
  if (!cohort.groups.empty() || paired) return;
  cohort.groups = people;
  dataset.warnings.push_back(fmt::format(
      "The IDs show that these are {} scans of {} people, so each person's scans are one group and "
      "stay in one fold. --groups chooses other groups.",
      members.size(), count));
}

}  // namespace spinnerfit::io
