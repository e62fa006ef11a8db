#include "analysis/evaluate/permutation.hpp"

#include <algorithm>
#include <map>

#include "families/family.hpp"
#include "model/training/baseline.hpp"
#include "run/task_list.hpp"

namespace spinnerfit {
namespace {

/// In standard deviations of the outcome. Differences in a stratum then add 1% to its variance.
constexpr double stratum_width = 1.0 / 3.0;
/// That of subjects without weight, who take no part.
constexpr int idle_stratum = -1;

/// Runs of subjects who lie close on a scale.
std::vector<int> runs_on(const double* scale, const Vector& weights) {
  std::multimap<double, Index> rising;
  for (Index i = 0; i < weights.size(); ++i) {
    if (weights[i] > 0.0) rising.emplace(scale[i], i);
  }
  std::vector<int> runs(weights.size());
  int run = 0;
  double start = rising.begin()->first;
  for (const auto& [value, subject] : rising) {
    if (value > start + stratum_width) {
      ++run;
      start = value;
    }
    runs[subject] = run;
  }
  return runs;
}

/// The subjects of a stratum share a block, a baseline hazard, and a run for every predictor.
std::vector<int> permutation_strata(const Sample& sample, const Vector& eta,
                                    const FamilyRules& rules, const std::vector<int>& blocks) {
  const Index n = sample.size();
  const std::vector<double> scale =
      rules.permutation_scale(sample, rules.expected(to_std(eta), eta.size() / n));
  std::vector<std::vector<int>> keys(n);
  for (Index i = 0; i < n; ++i) keys[i] = {blocks.empty() ? 0 : blocks[i], sample.stratum(i)};
  for (Index from = 0; from < eta.size(); from += n) {
    const std::vector<int> runs = runs_on(&scale[from], sample.weights);
    for (Index i = 0; i < n; ++i) keys[i].push_back(runs[i]);
  }
  std::map<std::vector<int>, int> numbers;
  for (const std::vector<int>& key : keys) numbers[key] = 0;
  int next = 0;
  for (auto& entry : numbers) entry.second = next++;
  std::vector<int> strata(n);
  for (Index i = 0; i < n; ++i)
    strata[i] = sample.weights[i] > 0.0 ? numbers[keys[i]] : idle_stratum;
  return strata;
}

}  // namespace

Permutations::Permutations(const Sample& sample, const Options& options,
                           const std::vector<int>& blocks)
    : sample_(sample), fixed_(Vector::Zero(sample.size())) {
  const Vector eta = baseline_predictor(sample, sample, options);
  const FamilyRules& rules = rules_of(options.family);
  if (rules.is_least_squares()) fixed_ = eta;
  const std::vector<int> strata = permutation_strata(sample, eta, rules, blocks);

  std::map<std::vector<std::pair<int, std::size_t>>, std::vector<Group>> by_makeup;
  for (const std::vector<Index>& members : members_by_group(sample.groups)) {
    std::map<int, std::vector<Index>> by_stratum;
    for (const Index member : members) by_stratum[strata[member]].push_back(member);
    by_stratum.erase(idle_stratum);
    std::vector<std::pair<int, std::size_t>> makeup;
    Group group;
    for (auto& [stratum, part] : by_stratum) {
      makeup.emplace_back(stratum, part.size());
      group.push_back(std::move(part));
    }
    by_makeup[makeup].push_back(std::move(group));
  }
  for (auto& entry : by_makeup) pools_.push_back(std::move(entry.second));
}

Sample Permutations::draw(Random random) const {
  Sample permuted = sample_;
  std::vector<Index> from;
  for (const std::vector<Group>& receivers : pools_) {
    std::vector<const Group*> givers;
    for (const Group& group : receivers) givers.push_back(&group);
    random.shuffle(givers);
    for (std::size_t group = 0; group < givers.size(); ++group) {
      for (std::size_t part = 0; part < givers[group]->size(); ++part) {
        from = (*givers[group])[part];
        const std::vector<Index>& to = receivers[group][part];
        random.shuffle(from);
        for (std::size_t k = 0; k < to.size(); ++k) {
          permuted.take(to[k], sample_, from[k]);
          permuted.outcome[to[k]] = fixed_[to[k]] + (sample_.outcome[from[k]] - fixed_[from[k]]);
        }
      }
    }
  }
  return permuted;
}

double Permutations::confined_share() const {
  std::size_t confined = 0;
  for (const std::vector<Group>& pool : pools_) {
    if (pool.size() > 1) continue;
    for (const std::vector<Index>& part : pool.front()) confined += part.size();
  }
  return static_cast<double>(confined) /
         static_cast<double>((sample_.weights.array() > 0.0).count());
}

}  // namespace spinnerfit
