#include "read/subjects/id_prefix.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "read/files/file_kinds.hpp"

namespace spinnerfit::io {
namespace {

/// The letters and digits, without a leading word for "subject".
std::string squashed(std::string_view text) {
  std::string key;
  const IdTokens tokens = id_tokens(text);
  for (const IdToken& token : tokens) {
    if (&token == tokens.data() && tokens.size() > 1 && is_subject_word(token)) continue;
    key += lowered(text.substr(token.begin, token.end - token.begin));
  }
  return key;
}

/// The subject's label in a BIDS name, or else a name up to the words that all of them end in.
Names labels_in_names(const Names& names, bool with_session) {
  std::string_view ending = names[0];
  for (const std::string& name : names) {
    while (!name.ends_with(ending)) ending.remove_prefix(1);
  }
  ending.remove_prefix(std::min(ending.find_first_of("_./"), ending.size()));
  Names labels;
  for (const std::string& name : names) {
    const auto subject = bids_entity(name, "sub");
    const auto session = with_session ? bids_entity(name, "ses") : std::nullopt;
    labels.push_back(subject ? squashed("sub-" + *subject + (session ? "ses" + *session : ""))
                             : squashed(name.substr(0, name.size() - ending.size())));
  }
  return labels;
}

/// Of the prefixes that all keys share. None ends inside a number.
std::vector<std::size_t> shared_prefix_lengths(const Names& keys) {
  constexpr std::size_t longest = 30;
  std::optional<std::string_view> shared;
  for (const std::string& key : keys) {
    if (key.empty()) continue;
    if (!shared) shared = std::string_view(key).substr(0, longest);
    while (!key.starts_with(*shared) || key.size() == shared->size()) shared->remove_suffix(1);
  }
  std::vector<std::size_t> lengths;
  for (std::size_t length = 1; shared && length <= shared->size(); ++length) {
    const auto splits_number = [&](const std::string& key) {
      return !key.empty() && is_digit(key[length - 1]) && is_digit(key[length]);
    };
    if (std::ranges::none_of(keys, splits_number)) lengths.push_back(length);
  }
  return lengths;
}

std::string key_after(const std::string& key, std::size_t prefix) {
  if (key.empty()) return key;
  return key.substr(std::min(key.find_first_not_of('0', prefix), key.size() - 1));
}

Owners match_whole_keys(const Names& ids, std::size_t id_prefix, const Names& labels,
                        std::size_t label_prefix) {
  std::map<std::string, std::size_t> places;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (!ids[i].empty() && !places.emplace(key_after(ids[i], id_prefix), i).second) return {};
  }
  Owners owners;
  std::map<std::size_t, std::string> spellings;
  for (const std::string& label : labels) {
    const auto place = places.find(key_after(label, label_prefix));
    owners.push_back(place == places.end() ? std::nullopt : std::optional(place->second));
    if (place != places.end() && spellings.emplace(place->second, label).first->second != label)
      return {};
  }
  const std::size_t distinct = std::set(labels.begin(), labels.end()).size();
  return 2 * spellings.size() >= std::min(places.size(), distinct) ? owners : Owners();
}

}  // namespace

Owners match_but_for_prefix(const Names& ids, const Names& names) {
  Owners best(names.size());
  if (names.empty()) return best;
  Names keys;
  for (const std::string& id : ids) keys.push_back(squashed(id));
  const auto consider = [&](Owners owners) {
    if (matched_count(owners) > matched_count(best)) best = std::move(owners);
  };
  for (const bool with_session : {false, true}) {
    const Names labels = labels_in_names(names, with_session);
    consider(match_whole_keys(keys, 0, labels, 0));
    for (const std::size_t prefix : shared_prefix_lengths(labels))
      consider(match_whole_keys(keys, 0, labels, prefix));
    for (const std::size_t prefix : shared_prefix_lengths(keys))
      consider(match_whole_keys(keys, prefix, labels, 0));
  }
  return best;
}

}  // namespace spinnerfit::io
