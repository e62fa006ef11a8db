// What the names of a cohort's files say about whether they belong together.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <functional>
#include "read/text/strings.hpp"

namespace spinnerfit::io {

/// The value of the last `key-value` in a file's name, or for `sub` and `ses` in its path.
std::optional<std::string> bids_entity(std::string_view path, std::string_view key);

/// The path, lowered, without the labels that tell a scan's runs apart, as in run-2 and dir-AP.
std::string without_runs(std::string_view file);

/// Refuses files whose BIDS names say that they differ in atlas, measure, space or denoising.
void require_one_kind(const Names& files);

/// Given each subject's files, warns of averages over more than runs.
void warn_of_unlike_runs(const std::vector<Names>& files, Names& warnings);

/// Whether a word of a file's name is what the table says of its subject, such as the ID or site.
using IsOwnWord = std::function<bool(std::size_t file, const std::string& word)>;

/// Given one file for each subject, warns of any other part in which their names differ.
void warn_of_unlike_names(const Names& files, const IsOwnWord& is_own, Names& warnings);

}  // namespace spinnerfit::io
