#include "read/files/file_kinds.hpp"

#include <algorithm>
#include <map>

#include <set>
#include "cohort/refuse.hpp"

namespace spinnerfit::io {
namespace {

/// The parts of a path between slashes, underscores and dots, without the extensions.
std::set<std::string> words_of_path(std::string_view path) {
  path = path.substr(0, path.rfind('.', path.ends_with(".gz") ? path.size() - 4 : path.size()));
  std::set<std::string> words;
  for (std::size_t at = 0; at < path.size();) {
    const std::string_view word = path.substr(at, path.find_first_of("/_. ", at) - at);
    if (!word.empty()) words.emplace(word);
    at += word.size() + 1;
  }
  return words;
}

}  // namespace

std::string without_runs(std::string_view file) {
  std::string path = lowered(file);
  for (const std::string_view mark : {"run", "dir-", "echo-"}) {
    for (std::size_t at = 0; (at = path.find(mark, at)) != std::string::npos;) {
      at += mark.size();
      path.erase(at, path.find_first_of("_./", at + 1) - at);
    }
  }
  return path;
}

std::optional<std::string> bids_entity(std::string_view path, std::string_view key) {
  // BIDS names folders only for subjects and sessions: one called space-study is just that.
  if (key != "sub" && key != "ses") {
    path.remove_prefix(path.rfind('/') + 1);
  }
  const std::string mark = std::string(key) + "-";
  for (std::size_t at = path.rfind(mark); at != std::string_view::npos;
       at = at == 0 ? std::string_view::npos : path.rfind(mark, at - 1)) {
    if (at > 0 && path[at - 1] != '_' && path[at - 1] != '/') continue;
    const std::string_view value = path.substr(at + mark.size());
    return std::string(value.substr(0, value.find_first_of("_./")));
  }
  return std::nullopt;
}

void require_one_kind(const Names& files) {
  const auto atlas_folder = [](std::string_view file) {
    const std::size_t at = file.rfind("atlas-", file.rfind('/') + 1);
    const bool whole = at == 0 || (at != std::string_view::npos && file[at - 1] == '/');
    return whole && file.find('/', at) != std::string_view::npos
               ? file.substr(at, file.find('/', at) - at)
               : "";
  };
  for (const std::string& file : files) {
    const std::string_view first = atlas_folder(files[0]);
    if (first.empty() || is_one_of(atlas_folder(file), {"", first})) continue;
    refuse("{} and {} are in the folders of two atlases; point --matrices at one", files[0], file);
  }
  for (const std::string_view key : {"atlas", "seg", "meas", "stat", "space", "desc"}) {
    for (const std::string& file : files) {
      if (bids_entity(file, key) == bids_entity(files[0], key)) continue;
      refuse(
          "{} and {} differ in '{}-', so they are not the same kind of matrix; narrow --matrices "
          "with a pattern such as 'folder/**/*{}-NAME_*'",
          files[0], file, key, key);
    }
  }
}

void warn_of_unlike_runs(const std::vector<Names>& files, Names& warnings) {
  for (const Names& own : files) {
    for (const std::string& file : own) {
      if (without_runs(file) == without_runs(own[0])) continue;
      warnings.push_back(fmt::format(
          "--average-runs averaged files whose names differ in more than the run, such as {} and "
          "{}. Check that they are one subject's, and of one kind.",
          own[0], file));
      return;
    }
  }
}

void warn_of_unlike_names(const Names& files, const IsOwnWord& is_own, Names& warnings) {
  std::map<std::string, std::vector<std::size_t>> users;
  for (std::size_t i = 0; i < files.size(); ++i) {
    for (const std::string& word : words_of_path(files[i])) users[word].push_back(i);
  }
  std::erase_if(users, [&](const auto& entry) {
    return entry.second.size() == files.size() || is_digits(entry.first) ||
           std::ranges::all_of(entry.second, [&](std::size_t i) { return is_own(i, entry.first); });
  });
  const auto count = [](const auto& entry) { return entry.second.size(); };
  const auto usual = std::ranges::max_element(users, {}, count);
  // Words that no two files share are dates, or IDs of another kind.
  const bool lone = usual != users.end() && count(*usual) == 1;
  if (usual == users.end() || (lone && 2 * users.size() >= files.size())) return;
  const auto has_usual = [&](std::size_t i) {
    return std::ranges::binary_search(usual->second, i);
  };
  std::multimap<std::size_t, std::string, std::greater<>> ranked;
  for (const auto& [word, places] : users) {
    if (std::ranges::none_of(places, has_usual)) ranked.emplace(places.size(), word);
  }
  Names others;
  for (const auto& [size, word] : ranked)
    others.push_back(fmt::format("{} ({})", in_quotes(word), size));
  Names odd;
  for (std::size_t i = 0; i < files.size(); ++i) {
    if (has_usual(i) == (2 * count(*usual) < files.size())) odd.push_back(files[i]);
  }
  warnings.push_back(
      fmt::format("The files' names differ in more than the table shows: {} of {} have {}{}. See "
                  "{}. Check that "
                  "all are of one kind, or narrow --matrices with a pattern.",
                  count(*usual), files.size(), in_quotes(usual->first),
                  others.empty() ? "" : ", and others " + listed(others, 4), listed(odd, 3)));
}

}  // namespace spinnerfit::io
