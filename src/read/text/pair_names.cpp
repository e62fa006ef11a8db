#include "read/text/pair_names.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <unordered_map>

namespace spinnerfit::io {
namespace {

/// One that contains another comes before it.
constexpr std::array<std::string_view, 30> pair_joiners{
    "_to_", " to ", "-to-", ".to.", "_vs_", " vs ", "_and_", "_x_", " x ", " <-> ",
    "<->",  " -> ", "->",   " - ",  "--",   "__",   "::",    "..",  ", ",  "\u2013",
    "-",    ":",    "~",    "|",    "/",    ",",    "*",     ".",   "_",   " "};

constexpr double least_coverage = 0.75;

/// Numbers the regions as they occur. The names that it is given must outlive it.
struct RegionPlaces {
  Names& regions;
  std::unordered_map<std::string_view, std::size_t> places{};

  std::size_t operator()(std::string_view name) {
    const auto [entry, is_new] = places.try_emplace(name, places.size());
    if (is_new) regions.emplace_back(name);
    return entry->second;
  }
};

template <typename Visit>
void for_each_split(std::string_view label, std::string_view joiner, Visit visit) {
  for (std::size_t at = label.find(joiner, 1);
       at != std::string_view::npos && at + joiner.size() < label.size();
       at = label.find(joiner, at + 1)) {
    visit(label.substr(0, at), label.substr(at + joiner.size()));
  }
}

/// A region's name recurs in many labels, and a part of one that is cut elsewhere does not.
NamedPairs split_at(const std::vector<std::string_view>& labels, std::string_view joiner) {
  std::unordered_map<std::string_view, std::size_t> uses;
  for (const std::string_view label : labels) {
    for_each_split(label, joiner, [&](std::string_view left, std::string_view right) {
      ++uses[left];
      ++uses[right];
    });
  }
  NamedPairs found;
  RegionPlaces place{found.regions};
  for (const std::string_view label : labels) {
    std::size_t best = 1;
    std::pair<std::string_view, std::string_view> parts;
    for_each_split(label, joiner, [&](std::string_view left, std::string_view right) {
      const std::size_t support = std::min(uses[left], uses[right]);
      if (support > best) parts = {left, right};
      best = std::max(best, support);
    });
    auto& pair = found.pairs.emplace_back();
    if (best > 1) pair = {place(parts.first), place(parts.second)};
  }
  return found;
}

/// The share of all pairs of its regions that a reading names; 0 if it cannot be right.
double coverage_of(const NamedPairs& found) {
  std::set<std::pair<std::size_t, std::size_t>> directed;
  std::size_t undirected = 0;
  for (const auto& pair : found.pairs) {
    if (!pair) continue;
    if (!directed.insert(*pair).second) return 0.0;
    if (!directed.contains({pair->second, pair->first})) ++undirected;
  }
  const auto regions = static_cast<double>(found.regions.size());
  if (regions < 3 || 2 * directed.size() <= found.pairs.size()) return 0.0;
  return 2.0 * static_cast<double>(undirected) / (regions * (regions - 1.0));
}

/// Without the brackets and quotes of Python's tuples.
Names bare_labels(Names labels) {
  for (std::string& label : labels) {
    if (!label.starts_with('(') || !label.ends_with(')')) continue;
    label = label.substr(1, label.size() - 2);
    std::erase(label, '\'');
  }
  return labels;
}

/// The labels as they are, and without each start such as fc_ that nearly all of them share.
std::vector<std::vector<std::string_view>> readings_of(const Names& labels) {
  std::vector<std::vector<std::string_view>> readings{{labels.begin(), labels.end()}};
  const std::string& last = labels[labels.size() / 2];
  for (std::size_t size = 1; size < std::min<std::size_t>(last.size(), 24); ++size) {
    const bool word_ends =
        is_letter(last[size - 1]) ? is_digit(last[size]) : !is_digit(last[size - 1]);
    if (!word_ends) continue;
    const auto shares = [&](const std::string& label) {
      return label.compare(0, size, last, 0, size) == 0;
    };
    const auto count =
        static_cast<std::size_t>(std::count_if(labels.begin(), labels.end(), shares));
    if (3 * count < 2 * labels.size()) break;
    auto& reading = readings.emplace_back();
    for (const std::string_view label : labels)
      reading.push_back(label.starts_with(last.substr(0, size)) ? label.substr(size) : "");
  }
  return readings;
}

}  // namespace

std::optional<NamedPairs> find_named_pairs(const Names& firsts, const Names& seconds) {
  if (firsts.size() != seconds.size()) return std::nullopt;
  NamedPairs found;
  RegionPlaces place{found.regions};
  for (std::size_t i = 0; i < firsts.size(); ++i)
    found.pairs.emplace_back(std::pair{place(firsts[i]), place(seconds[i])});
  if (coverage_of(found) <= least_coverage) return std::nullopt;
  return found;
}

std::pair<std::size_t, std::size_t> numbered_run(const Names& labels) {
  const auto stem = [&](std::size_t i) {
    std::string rest = labels[i];
    return std::erase_if(rest, is_digit) > 0 ? std::optional(rest) : std::nullopt;
  };
  std::size_t begin = labels.size() / 2;
  if (labels.empty() || !stem(begin)) return {0, 0};
  std::size_t end = begin + 1;
  const auto middle = stem(begin);
  while (begin > 0 && stem(begin - 1) == middle) --begin;
  while (end < labels.size() && stem(end) == middle) ++end;
  return {begin, 2 * (end - begin) > labels.size() ? end : begin};
}

std::optional<NamedPairs> find_named_pairs(const Names& labels) {
  const auto is_long = [](const std::string& label) { return label.size() > 512; };
  if (labels.size() < 3 || std::any_of(labels.begin(), labels.end(), is_long)) return std::nullopt;
  const Names bare = bare_labels(labels);
  std::optional<NamedPairs> best;
  double best_coverage = least_coverage;
  for (const auto& reading : readings_of(bare)) {
    for (const std::string_view joiner : pair_joiners) {
      if (reading[reading.size() / 2].find(joiner) == std::string_view::npos) continue;
      NamedPairs found = split_at(reading, joiner);
      const double coverage = coverage_of(found);
      if (coverage == 1.0) return found;
      if (coverage <= best_coverage) continue;
      best_coverage = coverage;
      best = std::move(found);
    }
  }
  return best;
}

}  // namespace spinnerfit::io
