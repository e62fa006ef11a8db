#include "read/subjects/id_matching.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <unordered_map>

#include "cohort/refuse.hpp"

namespace spinnerfit::io {
namespace {

/// Letters run on, since BIDS drops the punctuation of an ID such as NDAR_INV1.
void extend_key(std::string& key, const IdToken& token) {
  key += token.key;
  if (is_digit(token.key[0])) key += ' ';
}

/// Where an ID occurs among a name's tokens.
struct Occurrence {
  std::size_t first = 0;
  std::size_t last = 0;
  std::size_t tokens_after = 0;
  /// The IDs that are alike but for case, punctuation or zeros.
  const std::vector<std::size_t>* ids = nullptr;
  std::string_view spelling;
};

class IdIndex {
 public:
  explicit IdIndex(const Names& ids) : ids_(ids), cores_(ids.size()) {
    for (std::size_t i = 0; i < ids.size(); ++i) {
      IdTokens tokens = id_tokens(ids[i]);
      if (tokens.size() > 1 && is_subject_word(tokens[0])) tokens.erase(tokens.begin());
      if (tokens.empty()) continue;
      std::string key;
      for (const IdToken& token : tokens) extend_key(key, token);
      places_[key].push_back(i);
      cores_[i] = ids[i].substr(tokens[0].begin, tokens.back().end - tokens[0].begin);
      longest_ = std::max(longest_, tokens.size() + 1);
    }
  }

  /// The occurrences that are not part of a longer one.
  [[nodiscard]] std::vector<Occurrence> occurrences(std::string_view name) const {
    const IdTokens tokens = id_tokens(name);
    std::vector<Occurrence> found;
    for (std::size_t first = 0; first < tokens.size(); ++first) {
      if (!may_start_id(name, tokens, first)) continue;
      std::string key;
      std::optional<Occurrence> longest;
      for (std::size_t last = first; last < std::min(tokens.size(), first + longest_); ++last) {
        extend_key(key, tokens[last]);
        const auto match = places_.find(key);
        const bool ends_word =
            last + 1 == tokens.size() || tokens[last + 1].begin > tokens[last].end;
        if (match == places_.end() || !ends_word) continue;
        longest = {first, last, tokens.size() - 1 - last, &match->second,
                   name.substr(tokens[first].begin, tokens[last].end - tokens[first].begin)};
      }
      if (longest && (found.empty() || longest->last > found.back().last))
        found.push_back(*longest);
    }
    return found;
  }

  [[nodiscard]] std::size_t owner(const Occurrence& occurrence, const std::string& name) const {
    const std::vector<std::size_t>& alike = *occurrence.ids;
    if (alike.size() == 1) return alike[0];
    std::vector<std::size_t> exact;
    std::copy_if(alike.begin(), alike.end(), std::back_inserter(exact),
                 [&](std::size_t id) { return cores_[id] == occurrence.spelling; });
    if (exact.size() != 1) refuse_two_owners(name, alike[0], alike[1]);
    return exact[0];
  }

  [[noreturn]] void refuse_two_owners(const std::string& name, std::size_t a, std::size_t b) const {
    refuse(
        "{} could belong to the subject {} or {}; make the IDs spell out more of the name, or "
        "choose another --id-column",
        name, in_quotes(ids_[a]), in_quotes(ids_[b]));
  }

 private:
  static bool may_start_id(std::string_view name, const IdTokens& tokens, std::size_t first) {
    const auto follows_bids_key = [&](std::size_t i) {
      return i > 0 && tokens[i - 1].key == "sub" && name[tokens[i - 1].end] == '-';
    };
    // In a BIDS name, the ID starts where the subject's label does.
    for (std::size_t i = 1; i < tokens.size(); ++i) {
      if (follows_bids_key(i)) return follows_bids_key(first);
    }
    if (first == 0) return true;
    const IdToken& before = tokens[first - 1];
    if (before.end == tokens[first].begin && !is_digit(tokens[first].key[0])) return false;
    return is_letter(tokens[first].key[0]) || name[before.end] == '/' ||
           !is_one_of(before.key, {"ses", "session", "run", "visit", "wave", "echo", "condition"});
  }

  const Names& ids_;
  Names cores_;
  std::unordered_map<std::string, std::vector<std::size_t>> places_;
  std::size_t longest_ = 0;
};

/// A place in the names, counted from their start (0 or more) or from their end (below 0).
using Slot = std::ptrdiff_t;

std::array<Slot, 2> slots_of(const Occurrence& occurrence) {
  return {static_cast<Slot>(occurrence.first), -1 - static_cast<Slot>(occurrence.tokens_after)};
}

/// The slots in which most different IDs stand. A short number elsewhere, as in "aal116" or "v2",
/// is an ID only by chance.
std::set<Slot> best_slots(const std::vector<std::vector<Occurrence>>& all) {
  std::map<Slot, std::set<const void*>> ids_in;
  std::size_t most = 0;
  for (const auto& occurrences : all) {
    for (const Occurrence& occurrence : occurrences) {
      for (const Slot slot : slots_of(occurrence)) {
        ids_in[slot].insert(occurrence.ids);
        most = std::max(most, ids_in[slot].size());
      }
    }
  }
  std::set<Slot> best;
  for (const auto& [slot, ids] : ids_in) {
    if (ids.size() == most) best.insert(slot);
  }
  return best;
}

}  // namespace

IdTokens id_tokens(std::string_view text) {
  IdTokens tokens;
  for (std::size_t at = 0; at < text.size();) {
    const auto same_kind = is_digit(text[at]) ? is_digit : is_letter;
    std::size_t end = at;
    while (end < text.size() && same_kind(text[end])) ++end;
    if (end > at) {
      std::string key = lowered(text.substr(at, end - at));
      key.erase(0, std::min(key.find_first_not_of('0'), key.size() - 1));
      tokens.push_back({std::move(key), at, end});
    }
    at = std::max(end, at + 1);
  }
  return tokens;
}

bool is_subject_word(const IdToken& token) {
  return is_one_of(token.key, {"sub", "subj", "subject"});
}

std::string id_key(std::string_view id) {
  const IdTokens tokens = id_tokens(id);
  std::string key;
  for (const IdToken& token : tokens) {
    if (&token != tokens.data() || tokens.size() == 1 || !is_subject_word(token))
      extend_key(key, token);
  }
  return key;
}

std::size_t matched_count(const Owners& owners) {
  std::set<std::optional<std::size_t>> distinct(owners.begin(), owners.end());
  distinct.erase(std::nullopt);
  return distinct.size();
}

Owners match_ids(const Names& ids, const Names& names) {
  const IdIndex index(ids);
  std::vector<std::vector<Occurrence>> all;
  for (const std::string& name : names) all.push_back(index.occurrences(name));
  const std::set<Slot> best = best_slots(all);

  Owners owners(names.size());
  std::map<std::size_t, std::pair<std::string, std::size_t>> spellings;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto in_slot = [&](const Occurrence& occurrence) {
      return best.contains(slots_of(occurrence)[0]) || best.contains(slots_of(occurrence)[1]);
    };
    const bool any_in_slot = std::any_of(all[i].begin(), all[i].end(), in_slot);
    for (const Occurrence& occurrence : all[i]) {
      const bool distinctive =
          occurrence.spelling.size() >= 5 || !is_digits(occurrence.spelling) ||
          names[i].find("sub-" + std::string(occurrence.spelling)) != std::string::npos;
      if (any_in_slot ? !in_slot(occurrence) : !distinctive) continue;
      const std::size_t owner = index.owner(occurrence, names[i]);
      if (owners[i] && owners[i] != owner) index.refuse_two_owners(names[i], *owners[i], owner);
      if (owners[i]) continue;
      owners[i] = owner;
      const auto& [spelling, other] =
          spellings.try_emplace(owner, lowered(occurrence.spelling), i).first->second;
      if (spelling != lowered(occurrence.spelling)) {
        refuse("the ID {} could mean {} or {}, which spell it differently", in_quotes(ids[owner]),
               names[other], names[i]);
      }
    }
  }
  return owners;
}

}  // namespace spinnerfit::io
