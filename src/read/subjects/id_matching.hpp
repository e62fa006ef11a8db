// Finds subjects' IDs in the names of files and folders.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "read/text/strings.hpp"

namespace spinnerfit::io {

/// A run of letters or of digits.
struct IdToken {
  /// In lower case, or without leading zeros.
  std::string key;
  std::size_t begin = 0;
  std::size_t end = 0;
};
using IdTokens = std::vector<IdToken>;

IdTokens id_tokens(std::string_view text);
bool is_subject_word(const IdToken& token);

/// Alike for IDs that differ only in letter case, punctuation, leading zeros or a leading "sub".
std::string id_key(std::string_view id);

/// For each name, the place of its ID, if it has one.
using Owners = std::vector<std::optional<std::size_t>>;

/// The number of different IDs.
std::size_t matched_count(const Owners& owners);

/// An ID must be whole words of a name: sub-1 is not in sub-10. Letter case, punctuation, leading
/// zeros and a leading "sub" count only between IDs that are otherwise alike. Refuses a name that
/// could belong to two IDs. Empty IDs match nothing.
Owners match_ids(const Names& ids, const Names& names);

}  // namespace spinnerfit::io
