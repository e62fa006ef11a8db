#include "analysis/testing/exchange.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "analysis/task_list.hpp"
#include "analysis/testing/test_data.hpp"

namespace spinnerfit {
namespace {

std::vector<std::size_t> shuffled_places(std::size_t count, Random& random) {
  std::vector<std::size_t> places(count);
  std::iota(places.begin(), places.end(), 0);
  random.shuffle(places);
  return places;
}

double mean_among(const Vector& values, const std::vector<Index>& members) {
  double sum = 0.0;
  for (const Index member : members) sum += values[member];
  return sum / static_cast<double>(members.size());
}

}  // namespace

Exchange::Exchange(const Sample& sample, Vector residual)
    : residual_(std::move(residual)), groups_(members_by_group(sample.groups)) {
  const std::vector<int> blocks = block_labels(sample);
  // The blocks' labels must not matter, so they are numbered as they appear.
  std::map<int, int> numbers;
  std::map<std::vector<int>, std::vector<Unit>> by_blocks;
  bool one_outcome_each = true;
  for (const std::vector<Index>& members : groups_) {
    std::map<int, std::vector<Index>> parts;
    std::vector<int> key;
    for (const Index member : members) {
      const int label = blocks.empty() ? 0 : blocks[member];
      key.push_back(numbers.try_emplace(label, static_cast<int>(numbers.size())).first->second);
      parts[key.back()].push_back(member);
      one_outcome_each &= sample.outcome[member] == sample.outcome[members.front()];
    }
    std::sort(key.begin(), key.end());
    Unit& unit = by_blocks[key].emplace_back();
    for (auto& part : parts) unit.push_back(std::move(part.second));
  }
  unmatched_.resize(numbers.size());
  for (auto& [key, units] : by_blocks) {
    if (one_outcome_each && units.size() == 1 && key.front() == key.back()) {
      unmatched_[key.front()].push_back(units.front().front());
    }
    alike_.push_back(std::move(units));
  }
}

Vector Exchange::draw(Random& random) const {
  Vector outcome(residual_.size());
  if (flipped_.size() > 0) {
    for (const std::vector<Index>& members : groups_) {
      const double sign = random.below(2) == 0 ? 1.0 : -1.0;
      for (const Index member : members) outcome[member] = sign * flipped_[member];
    }
    return outcome;
  }
  std::vector<Index> givers;
  for (const std::vector<Unit>& units : alike_) {
    const std::vector<std::size_t> places = shuffled_places(units.size(), random);
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
      for (std::size_t part = 0; part < units[unit].size(); ++part) {
        givers = units[places[unit]][part];
        random.shuffle(givers);
        for (std::size_t k = 0; k < givers.size(); ++k) {
          outcome[units[unit][part][k]] = residual_[givers[k]];
        }
      }
    }
  }
  for (const std::vector<std::vector<Index>>& groups : unmatched_) {
    const std::vector<std::size_t> places = shuffled_places(groups.size(), random);
    for (std::size_t group = 0; group < groups.size(); ++group) {
      const double change =
          mean_among(residual_, groups[places[group]]) - mean_among(residual_, groups[group]);
      for (const Index member : groups[group]) outcome[member] += change;
    }
  }
  return outcome;
}

}  // namespace spinnerfit
