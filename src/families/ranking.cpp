#include "families/ranking.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace spinnerfit {
namespace {

template <typename Key>
std::vector<Index> ordered_by(Index count, Key key) {
  std::vector<Index> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](Index a, Index b) { return std::pair(key(a), a) < std::pair(key(b), b); });
  return order;
}

std::optional<double> area_for_class(const Vector& outcome, double which, const double* score,
                                     const Vector& weights) {
  const std::vector<Index> order = ordered_by(outcome.size(), [&](Index i) { return score[i]; });
  double controls = 0.0;
  double cases = 0.0;
  double ordered = 0.0;
  for (std::size_t from = 0, to = 0; from < order.size(); from = to) {
    double tied_controls = 0.0;
    double tied_cases = 0.0;
    do {
      (outcome[order[to]] == which ? tied_cases : tied_controls) += weights[order[to]];
    } while (++to < order.size() && score[order[to]] == score[order[from]]);
    ordered += tied_cases * (controls + 0.5 * tied_controls);
    controls += tied_controls;
    cases += tied_cases;
  }
  if (controls == 0.0 || cases == 0.0) return std::nullopt;
  return ordered / (controls * cases);
}

/// A Fenwick tree.
class WeightsByRank {
 public:
  explicit WeightsByRank(Index size) : sums_(size + 1) {}
  void add(Index rank, double weight) {
    for (++rank; rank < std::ssize(sums_); rank += rank & -rank) sums_[rank] += weight;
  }
  [[nodiscard]] double below(Index rank) const {
    double sum = 0.0;
    for (; rank > 0; rank -= rank & -rank) sum += sums_[rank];
    return sum;
  }

 private:
  std::vector<double> sums_;
};

}  // namespace

std::optional<double> area_under_curve(const Vector& outcome, const Vector& score,
                                       const Vector& weights) {
  const Index subjects = outcome.size();
  if (score.size() == subjects) return area_for_class(outcome, 1.0, score.data(), weights);
  double sum = 0.0;
  double count = 0.0;
  for (Index c = 0; c * subjects < score.size(); ++c) {
    const std::optional<double> area =
        area_for_class(outcome, static_cast<double>(c), &score[c * subjects], weights);
    sum += area.value_or(0.0);
    count += area ? 1.0 : 0.0;
  }
  return count > 0.0 ? std::optional(sum / count) : std::nullopt;
}

std::optional<double> concordance_index(const Outcomes& outcomes, const Vector& score,
                                        const Vector& weights) {
  const Index count = score.size();
  std::vector<double> sorted = to_std(score);
  std::sort(sorted.begin(), sorted.end());
  const auto rank = [&](Index i) {
    return std::lower_bound(sorted.begin(), sorted.end(), score[i]) - sorted.begin();
  };
  // From the last time back, so that the tree holds those who outlast the subjects at hand.
  const auto key = [&](Index i) {
    return std::tuple(outcomes.stratum(i), -outcomes.outcome[i], outcomes.events[i]);
  };
  const std::vector<Index> order = ordered_by(count, key);
  WeightsByRank outlasting(count);
  double pairs = 0.0;
  double ordered = 0.0;
  for (Index from = 0, to = 0; from < count; from = to) {
    if (from > 0 && outcomes.stratum(order[from]) != outcomes.stratum(order[from - 1]))
      outlasting = WeightsByRank(count);
    for (; to < count && key(order[to]) == key(order[from]); ++to) {
      const Index i = order[to];
      const double weight = weights[i] * outcomes.events[i];
      ordered += weight * 0.5 * (outlasting.below(rank(i)) + outlasting.below(rank(i) + 1));
      pairs += weight * outlasting.below(count);
    }
    for (Index k = from; k < to; ++k) outlasting.add(rank(order[k]), weights[order[k]]);
  }
  return pairs > 0.0 ? std::optional(ordered / pairs) : std::nullopt;
}

}  // namespace spinnerfit
