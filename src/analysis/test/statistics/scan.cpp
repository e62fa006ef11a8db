// The scan: the best set of edges of any kind and size, and then the best among the rest.
#include <algorithm>
#include <utility>

#include "analysis/test/statistics/scan/block_members.hpp"
#include "analysis/test/statistics/scan/block_search.hpp"
#include "analysis/test/statistics/statistic.hpp"
#include "linalg/parallel.hpp"

namespace spinnerfit {
namespace {

Vector scores_of_winners(const std::vector<ScanWinner>& winners) {
  Vector scores(winners.size());
  for (Index k = 0; k < scores.size(); ++k) scores[k] = winners[k].score;
  return scores;
}

class ScanScorer : public Scorer {
 public:
  explicit ScanScorer(const ScorerInputs& inputs)
      : data_(inputs.data),
        variance_(inputs.model, data_.sample.layout()),
        precision_(inputs.model, variance_, data_.sample.layout(), inputs.workers),
        search_(data_, inputs.model, variance_) {
    std::vector<std::vector<ScanWinner>> pilot(inputs.pilot.size());
    inputs.workers.for_each(pilot.size(), [&](std::size_t j) {
      pilot[j] = search_.winners(precision_.views(inputs.pilot[static_cast<Index>(j)].t));
    });
    Dense scores(pilot.front().size(), pilot.size());
    for (Index j = 0; j < scores.cols(); ++j) scores.col(j) = scores_of_winners(pilot[j]);
    scale_ = PilotScale(scores);
    std::vector<double> maxima;
    maxima.reserve(pilot.size());
    for (std::vector<ScanWinner>& winners : pilot) {
      maxima.push_back(ranked(std::move(winners)).front().score);
    }
    std::sort(maxima.begin(), maxima.end());
    notable_ = maxima[maxima.size() * 4 / 5];
    clear_ = maxima[maxima.size() * 19 / 20];
  }

  [[nodiscard]] double best(const Relabelling& relabelling) const override {
    return ranked(search_.winners(precision_.views(relabelling.t))).front().score;
  }

  [[nodiscard]] Findings find(const Relabelling& observed, Workers& workers) const override {
    Findings findings{best(observed)};
    std::vector<float> t(observed.t.begin(), observed.t.end());
    EdgeSet taken;
    double ceiling = findings.score;
    for (int round = 0; round < most_subnetworks; ++round) {
      workers.checkpoint();
      Found found = strongest(t, taken);
      if (found.named.edges.empty()) break;
      if (found.score > clear_ && round < most_refits && data_.beyond) {
        free_factors_of(found, taken, observed.outcome, t, workers);
      }
      // A subnetwork is called only if all before it are.
      ceiling = std::min(ceiling, found.score);
      findings.candidates.push_back({found.sign, ceiling, found.named.edges});
      taken.insert(taken.end(), found.named.covered.begin(), found.named.covered.end());
      if (ceiling < notable_) break;
    }
    return findings;
  }

 private:
  static constexpr int most_subnetworks = 20;
  static constexpr int most_refits = 3;

  struct Found {
    int sign = 0;
    double score = 0.0;
    NamedEdges named;
  };

  /// Those of the tail's signs, by falling standardised score.
  [[nodiscard]] std::vector<ScanWinner> ranked(std::vector<ScanWinner> winners) const {
    const Vector scores = scale_.standardize(scores_of_winners(winners));
    for (Index k = 0; k < scores.size(); ++k) winners[k].score = static_cast<float>(scores[k]);
    std::erase_if(winners, [&](const ScanWinner& winner) {
      return along_tail(winner.sign, data_.signs) < 0;
    });
    std::stable_sort(winners.begin(), winners.end(),
                     [](const ScanWinner& a, const ScanWinner& b) { return a.score > b.score; });
    return winners;
  }

  [[nodiscard]] Found strongest(std::span<const float> t, const EdgeSet& taken) const {
    const EdgeViews views = precision_.views(t, taken);
    std::vector<ScanWinner> winners = ranked(search_.winners(views));
    std::erase_if(winners, [](const ScanWinner& winner) {
      return winner.edges.empty() && winner.block.sides[0].empty();
    });
    if (winners.empty()) return {};
    return {winners.front().sign, winners.front().score,
            name_members(winners, views, data_, precision_)};
  }

  /// A true effect leaks into the factors, and their removal then leaves its mirror image in other
  /// edges. So they are found again without its edges, which are then named again.
  void free_factors_of(Found& found, const EdgeSet& taken, const Vector& outcome,
                       std::vector<float>& t, Workers& workers) const {
    EdgeSet apart = taken;
    apart.insert(apart.end(), found.named.covered.begin(), found.named.covered.end());
    const Vector freed = data_.t_with_factors_apart_from(apart, outcome, workers);
    for (Index edge = 0; edge < freed.size(); ++edge) t[edge] = static_cast<float>(freed[edge]);
    Found again = strongest(t, taken);
    if (again.sign == found.sign && edge_overlap(again.named.edges, found.named.edges) >= 0.5) {
      found.named = std::move(again.named);
    }
  }

  const TestData& data_;
  BlockVariance variance_;
  EdgePrecision precision_;
  BlockSearch search_;
  PilotScale scale_;
  /// The scores that a fifth of the pilot reached, and a twentieth.
  double notable_ = 0.0;
  double clear_ = 0.0;
};

}  // namespace

std::unique_ptr<Scorer> make_scan(const ScorerInputs& inputs) {
  return std::make_unique<ScanScorer>(inputs);
}

}  // namespace spinnerfit
