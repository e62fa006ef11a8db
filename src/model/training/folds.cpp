#include "model/training/folds.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "cohort/message.hpp"
#include "families/family.hpp"
#include "linalg/random.hpp"

namespace spinnerfit {
namespace {

using Group = std::vector<Index>;

/// In the order of their first members, so that the labels' values do not matter.
std::vector<Group> gather_groups(const std::vector<int>& labels) {
  std::vector<Group> groups;
  std::map<int, std::size_t> places;
  for (Index i = 0; i < std::ssize(labels); ++i) {
    const auto [place, is_new] = places.emplace(labels[i], groups.size());
    if (is_new) groups.emplace_back();
    groups[place->second].push_back(i);
  }
  return groups;
}

Folds given_folds(const Sample& sample) {
  std::map<int, int> numbers;
  for (const int label : sample.folds) numbers[label] = 0;
  Folds folds;
  for (auto& entry : numbers) entry.second = folds.count++;
  if (folds.count < 2) throw InputError("the given folds put every subject in the same fold");
  for (const int label : sample.folds) folds.labels.push_back(numbers[label]);
  for (const Group& group : gather_groups(sample.groups)) {
    for (const Index member : group) {
      if (folds.labels[member] == folds.labels[group.front()]) continue;
      throw InputError(message("the given folds split a group: the subjects at places ",
                               sample.rows[group.front()] + 1, " and ", sample.rows[member] + 1,
                               " belong together"));
    }
  }
  return folds;
}

/// Whether most subjects are in groups whose place in an order by size no seed would change.
bool sizes_fix_the_order(const std::vector<Group>& sorted, std::size_t subjects, int folds) {
  std::map<std::size_t, std::size_t> by_size;
  for (const Group& group : sorted) ++by_size[group.size()];
  std::size_t movable = 0;
  // The first groups each open a fold, in whatever order they come.
  for (std::size_t k = folds; k < sorted.size(); ++k) {
    if (by_size[sorted[k].size()] > 2) movable += sorted[k].size();
  }
  return 4 * movable < subjects;
}

/// Each group joins the fold that has least of its strata, and then fewest subjects. The largest go
/// first, unless that would leave the seed little to decide, as with sites of unequal size.
Folds random_folds(const Sample& sample, Family family, int count, std::uint64_t seed,
                   int draws_version) {
  std::vector<Group> groups = gather_groups(sample.groups);
  if (std::ssize(groups) < count) {
    throw InputError(message(count, " folds need as many ",
                             sample.source->groups.empty() ? "subjects" : "groups",
                             ", but there are ", groups.size(), "; ask for fewer folds"));
  }
  const std::vector<int> strata =
      sample.fold_strata.empty() ? rules_of(family).fold_strata(sample) : sample.fold_strata;
  Random random(seed);
  random.shuffle(groups);
  std::stable_sort(groups.begin(), groups.end(), [&](const Group& a, const Group& b) {
    return std::pair(a.size(), strata[a.front()]) > std::pair(b.size(), strata[b.front()]);
  });

  const bool unequal = groups.front().size() != groups.back().size();
  if (draws_version > 1 && unequal && std::ssize(groups) > count &&
      sizes_fix_the_order(groups, sample.rows.size(), count)) {
    random.shuffle(groups);
  }
  const Index n_strata = 1 + *std::max_element(strata.begin(), strata.end());
  Folds folds{std::vector<int>(sample.size()), count};
  Dense totals = Dense::Zero(n_strata, count);
  for (const Group& group : groups) {
    Vector content = Vector::Zero(n_strata);
    for (const Index member : group) content[strata[member]] += 1.0;
    const auto load = [&](int fold) {
      return std::pair(totals.col(fold).dot(content), totals.col(fold).sum());
    };
    int lightest = 0;
    for (int fold = 1; fold < count; ++fold) {
      if (load(fold) < load(lightest)) lightest = fold;
    }
    totals.col(lightest) += content;
    for (const Index member : group) folds.labels[member] = lightest;
  }
  return folds;
}

void check_training_set(const Sample& training, Family family, Index predictors, int fold) {
  if (training.size() < 2) {
    throw InputError(message("fold ", fold + 1, " leaves fewer than 2 subjects to train on"));
  }
  const FamilyRules& rules = rules_of(family);
  const std::string lack = rules.lack(training, predictors, training.source->class_names);
  if (lack.empty()) return;
  throw InputError(message("without fold ", fold + 1, ' ', lack,
                           rules.has_times() ? "; the events must lie in at least two folds"
                                             : "; each class needs members in at least two folds"));
}

}  // namespace

std::vector<Index> Folds::held_out(int fold, Index predictors) const {
  std::vector<Index> places;
  for (Index c = 0; c < predictors; ++c) {
    for (Index i = 0; i < std::ssize(labels); ++i) {
      if (labels[i] == fold) places.push_back(c * std::ssize(labels) + i);
    }
  }
  return places;
}

std::vector<Index> Folds::training(int fold) const {
  std::vector<Index> places;
  for (Index i = 0; i < std::ssize(labels); ++i) {
    if (labels[i] != fold) places.push_back(i);
  }
  return places;
}

Folds make_folds(const Sample& sample, Family family, int count, std::uint64_t seed,
                 int draws_version) {
  Folds folds = sample.folds.empty() ? random_folds(sample, family, count, seed, draws_version)
                                     : given_folds(sample);
  for (int fold = 0; fold < folds.count; ++fold) {
    check_training_set(sample.subset(folds.training(fold)).with_positive_weight(), family,
                       rules_of(family).predictors(sample), fold);
  }
  return folds;
}

void add_small_class_warning(const Sample& sample, Family family, int folds,
                             std::vector<std::string>& warnings) {
  const FamilyRules& rules = rules_of(family);
  const Sample used = sample.with_positive_weight();
  // Leaving one out is no reason to warn.
  const Index least = std::min(folds, 10);
  if (rules.has_times() && used.events.sum() < static_cast<double>(least)) {
    warnings.push_back(
        message("There are only ", used.events.sum(), " events for ", folds,
                " folds, so some folds hold none, and the held-out scores say little."));
  }
  for (Index c = 0; rules.has_classes() && c < std::max<Index>(rules.predictors(used), 2); ++c) {
    const Index members = (used.outcome.array() == static_cast<double>(c)).count();
    if (members >= least) continue;
    warnings.push_back(
        message("Class ", class_in_words(sample.source->class_names, c), " has only ", members,
                " subjects for ", folds,
                " folds, so some folds hold none of it, and its held-out scores say little."));
  }
}

}  // namespace spinnerfit
