#include "analysis/test/observation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <type_traits>
#include <utility>

#include "spinnerfit/errors.hpp"

namespace spinnerfit {
namespace {

/// Stored runs begin with this. A change to the fields needs a new one.
constexpr int observation_version = 2;

void require_observation(bool holds) {
  if (!holds) throw InputError("the result of task 0 is not one of this run");
}

/// Copies fields to the end of a list of numbers or, given such a list, from its front.
class NumberTape {
 public:
  NumberTape() = default;
  explicit NumberTape(std::span<const double> numbers) : reading_(true), unread_(numbers) {}

  [[nodiscard]] const std::vector<double>& written() const { return written_; }
  [[nodiscard]] bool finished() const { return unread_.empty(); }

  template <typename... Fields>
  void pass(Fields&... fields) {
    (one(fields), ...);
  }

 private:
  template <typename Number>
  void one(Number& number) {
    if (!reading_) return written_.push_back(static_cast<double>(number));
    require_observation(!unread_.empty());
    const double value = unread_.front();
    unread_ = unread_.subspan(1);
    if constexpr (std::is_integral_v<Number>) {
      require_observation(value >= (std::is_signed_v<Number> ? -1.0 : 0.0) &&
                          value <= std::numeric_limits<int>::max());
    }
    number = static_cast<Number>(value);
  }
  template <typename Item>
  void one(std::vector<Item>& items) {
    std::size_t size = items.size();
    one(size);
    require_observation(!reading_ || size <= unread_.size());
    items.resize(size);
    for (Item& item : items) one(item);
  }
  void one(Flips& flips) {
    auto number = static_cast<std::size_t>(flips);
    one(number);
    require_observation(number <= static_cast<std::size_t>(Flips::sizes));
    flips = static_cast<Flips>(number);
  }
  void one(CandidateSet& set) { pass(set.sign, set.score, set.edges, set.label, set.sign_p_value); }
  void one(EffectSizes& sizes) { pass(sizes.candidates, sizes.edges, sizes.d_scale); }
  void one(Findings& found) {
    pass(found.score, found.candidates, found.edge_scores);
    if (version_ > 1) return pass(found.effects, found.plain);
    // The first version has a candidate's correlation in the place of its sign's p-value.
    for (CandidateSet& set : found.candidates)
      found.effects.candidates.push_back(std::exchange(set.sign_p_value, 0.0));
    pass(found.effects.edges, found.effects.d_scale);
  }
  void one(TestFacts& facts) {
    pass(facts.groups, facts.blocks, facts.covariates, facts.constant_edges, facts.missing_share,
         facts.unmoved_share, facts.variance_ratio, facts.outcome_in_factors);
    facts.first_rules |= version_ == 1;
    if (version_ == 1) return;
    pass(facts.first_rules, facts.flips, facts.flipped_units, facts.unmatched_share,
         facts.uneven_gaps);
  }
  void one(Observation& seen) {
    one(version_);
    require_observation(version_ >= 1 && version_ <= observation_version);
    pass(seen.t, seen.degrees_of_freedom, seen.factors, seen.factor_share, seen.subjects,
         seen.facts, seen.findings);
    if (version_ > 1) one(seen.other_t);
  }

  int version_ = observation_version;
  bool reading_ = false;
  std::span<const double> unread_;
  std::vector<double> written_;
};

}  // namespace

std::vector<double> to_numbers(Observation observation) {
  NumberTape tape;
  tape.pass(observation);
  return tape.written();
}

std::vector<Observation> observations_from(std::span<const double> numbers, std::size_t edges,
                                           std::size_t statistics) {
  std::vector<Observation> all;
  NumberTape tape(numbers);
  while (all.empty() || !tape.finished()) {
    Observation& seen = all.emplace_back();
    tape.pass(seen);
    require_observation(seen.t.size() == edges && seen.findings.size() == statistics);
    require_observation(seen.other_t.empty() || seen.other_t.size() == edges);
    for (const Findings& found : seen.findings) {
      const auto fits = [&](const EffectSizes& sizes) {
        return sizes.candidates.size() == found.candidates.size() &&
               sizes.edges.size() == found.edge_scores.size();
      };
      require_observation(fits(found.effects) && (found.plain.d_scale == 0.0 || fits(found.plain)));
      require_observation(found.edge_scores.empty() || found.edge_scores.size() == edges);
      for (const CandidateSet& set : found.candidates) {
        for (const std::size_t edge : set.edges) require_observation(edge < edges);
      }
    }
  }
  return all;
}

EdgeSet edges_by_rank(const std::vector<double>& scores, std::span<const double> t,
                      const std::vector<int>& signs) {
  EdgeSet edges;
  for (std::size_t edge = 0; edge < t.size(); ++edge) {
    if (t[edge] * signs.front() > 0.0 || t[edge] * signs.back() > 0.0) edges.push_back(edge);
  }
  std::sort(edges.begin(), edges.end(), [&](std::size_t a, std::size_t b) {
    return std::tuple(scores[a], std::abs(t[a]), b) > std::tuple(scores[b], std::abs(t[b]), a);
  });
  return edges;
}

}  // namespace spinnerfit
