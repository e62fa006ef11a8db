#include "analysis/test/null/dependence.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "analysis/test/edges/edge_graph.hpp"
#include "cohort/label_sizes.hpp"
#include "run/task_list.hpp"

namespace spinnerfit {
namespace {

/// The signs of fewer units have under 20 patterns, and could not give a p-value of 0.05.
constexpr double fewest_to_flip = 6.0;

std::vector<int> given_blocks(const Sample& sample) {
  std::vector<int> labels;
  for (Index i = 0; i < sample.size() && !sample.source->blocks.empty(); ++i)
    labels.push_back(sample.source->blocks[sample.rows[i]]);
  return labels;
}

/// The labels of the smallest units that keep both the groups and the blocks whole.
std::vector<int> joined(const SubjectUnits& groups, const SubjectUnits& blocks, Index subjects) {
  NodeForest forest(static_cast<int>(subjects));
  for (const SubjectUnits* units : {&groups, &blocks}) {
    for (const std::vector<Index>& members : *units) {
      for (const Index member : members)
        forest.join({static_cast<int>(members.front()), static_cast<int>(member)});
    }
  }
  std::vector<int> labels(subjects);
  for (int i = 0; i < subjects; ++i) labels[i] = forest.root(i);
  return labels;
}

/// Swapping the members of a pair whose mean is removed changes their sign, and is exact.
bool are_pairs_in_blocks(const SubjectUnits& units, const SubjectUnits& blocks) {
  return units == blocks &&
         std::ranges::all_of(units, [](const auto& members) { return members.size() <= 2; });
}

/// Whether the sizes vary so much that the units are worth under two thirds as many equal ones.
bool are_uneven(const SubjectUnits& units, Index subjects) {
  double squares = 0.0;
  for (const std::vector<Index>& members : units) squares += std::pow(members.size(), 2);
  return 3.0 * std::pow(subjects, 2) < 2.0 * squares * static_cast<double>(units.size());
}

/// Random signs fail where a few units outweigh the rest.
void count_each_once(Dependence& found) {
  for (const std::vector<Index>& members : found.units)
    found.weights(members).setConstant(1.0 / static_cast<double>(members.size()));
  found.weights /= found.weights.mean();
  found.flips = Flips::sizes;
}

}  // namespace

Dependence bare_groups(const Sample& sample) {
  return {Flips::none, members_by_group(sample.groups), {}, Vector::Ones(sample.size())};
}

Dependence dependence_of(const Sample& sample) {
  Dependence found = bare_groups(sample);
  const SubjectUnits blocks = members_by_group(given_blocks(sample));
  std::vector<int> widest = joined(found.units, blocks, sample.size());
  const bool small = are_many_and_small(widest);
  if (small) found.units = members_by_group(widest);
  if (are_pairs_in_blocks(found.units, blocks)) return found;

  if (varies_within(found.units, sample.outcome)) {
    if (small || are_many_and_small(sample.groups)) {
      found.flips = Flips::slopes;
      if (found.units != blocks && are_uneven(found.units, sample.size())) count_each_once(found);
      return found;
    }
    widest = sample.groups;
  } else if (!sample.source->groups.empty() && Exchange(sample).unmatched_share() > 0.5) {
    count_each_once(found);
    return found;
  }
  SubjectUnits large = members_by_group(widest);
  if (varies_within(large, sample.outcome) &&
      static_cast<double>(sample.size()) >= fewest_to_flip * typical_size(widest))
    found.large_units = std::move(large);
  return found;
}

}  // namespace spinnerfit
