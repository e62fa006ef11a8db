#include "analysis/test/null/exchange.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "analysis/test/edges/adjustment.hpp"
#include "run/task_list.hpp"

namespace spinnerfit {
namespace {

std::vector<std::size_t> shuffled_places(std::size_t count, Random& random) {
  std::vector<std::size_t> places(count);
  std::iota(places.begin(), places.end(), 0);
  random.shuffle(places);
  return places;
}

}  // namespace

Exchange::Exchange(const Sample& sample) {
  const SubjectUnits groups = members_by_group(sample.groups);
  const std::vector<int> blocks = block_labels(sample);
  // The blocks' labels must not matter, so they are numbered as they appear.
  std::map<int, int> numbers;
  std::map<std::vector<int>, std::vector<SubjectUnits>> by_blocks;
  for (const std::vector<Index>& members : groups) {
    std::map<int, std::vector<Index>> parts;
    std::vector<int> key;
    for (const Index member : members) {
      const int label = blocks.empty() ? 0 : blocks[member];
      key.push_back(numbers.try_emplace(label, static_cast<int>(numbers.size())).first->second);
      parts[key.back()].push_back(member);
    }
    std::sort(key.begin(), key.end());
    SubjectUnits& group = by_blocks[key].emplace_back();
    for (auto& part : parts) group.push_back(std::move(part.second));
  }
  const bool one_outcome_each = !varies_within(groups, sample.outcome);
  unmatched_.resize(numbers.size());
  for (auto& [key, like] : by_blocks) {
    if (one_outcome_each && like.size() == 1 && key.front() == key.back()) {
      unmatched_[key.front()].push_back(like.front().front());
    }
    alike_.push_back(std::move(like));
  }
}

double Exchange::unmatched_share() const {
  double unmatched = 0.0;
  double all = 0.0;
  for (const std::vector<SubjectUnits>& like : alike_) {
    for (const std::vector<Index>& part : like.front()) {
      all += static_cast<double>(like.size() * part.size());
      if (like.size() == 1) unmatched += static_cast<double>(part.size());
    }
  }
  return unmatched / all;
}

void Exchange::flip_signs_of(SubjectUnits units) { flipped_ = std::move(units); }

Vector Exchange::draw(const Vector& residual, Random& random) const {
  Vector outcome(residual.size());
  if (flips_signs()) {
    for (const std::vector<Index>& members : flipped_) {
      const double sign = random.below(2) == 0 ? 1.0 : -1.0;
      for (const Index member : members) outcome[member] = sign * residual[member];
    }
    return outcome;
  }
  std::vector<Index> givers;
  for (const std::vector<SubjectUnits>& like : alike_) {
    const std::vector<std::size_t> places = shuffled_places(like.size(), random);
    for (std::size_t group = 0; group < like.size(); ++group) {
      for (std::size_t part = 0; part < like[group].size(); ++part) {
        givers = like[places[group]][part];
        random.shuffle(givers);
        for (std::size_t k = 0; k < givers.size(); ++k) {
          outcome[like[group][part][k]] = residual[givers[k]];
        }
      }
    }
  }
  for (std::size_t block = 0; trades_means_ && block < unmatched_.size(); ++block) {
    const SubjectUnits& groups = unmatched_[block];
    const std::vector<std::size_t> places = shuffled_places(groups.size(), random);
    for (std::size_t group = 0; group < groups.size(); ++group) {
      outcome(groups[group]).array() +=
          residual(groups[places[group]]).mean() - residual(groups[group]).mean();
    }
  }
  return outcome;
}

Dense Exchange::beside_draws(const Vector& residual, Index count) const {
  Random random(1);
  Dense outcomes(residual.size(), 1 + count);
  outcomes.col(0) = residual;
  for (Index j = 1; j <= count; ++j) outcomes.col(j) = draw(residual, random);
  return outcomes;
}

double departure_of_first(const Vector& values) {
  const Vector others = values.tail(values.size() - 1);
  const double deviation = std::sqrt((others.array() - others.mean()).square().mean());
  return (values[0] - others.mean()) / (deviation + 1e-9);
}

bool varies_within(const SubjectUnits& units, const Vector& outcome) {
  return std::ranges::any_of(units, [&](const std::vector<Index>& members) {
    return (outcome(members).array() != outcome[members.front()]).any();
  });
}

}  // namespace spinnerfit
