#include "analysis/test/statistics/fixed_sets.hpp"

#include <algorithm>

namespace spinnerfit {
namespace {

class FixedSetScorer : public Scorer {
 public:
  FixedSetScorer(const std::vector<FixedSet>& sets, const ScorerInputs& inputs)
      : signs_(inputs.data.signs),
        maps_(inputs.maps),
        sums_{inputs.model.adjustment, DenseOf<float>(inputs.data.sample.size(), sets.size()), {}} {
    for (Index k = 0; k < std::ssize(sets); ++k) {
      const auto& [set, weights] = sets[k];
      Vector sum = Vector::Zero(sums_.residuals.rows());
      for (std::size_t j = 0; j < set.edges.size(); ++j) {
        sum += (weights.empty() ? 1.0 : weights[j]) *
               inputs.model.residuals.col(static_cast<Index>(set.edges[j])).cast<double>();
      }
      sums_.residuals.col(k) = sum.normalized().cast<float>();
      sets_.candidates.push_back(set);
    }
  }

  [[nodiscard]] double best(const Relabelling& relabelling) const override {
    const Vector t = t_of_sums(relabelling.outcome);
    double most = t.size() == 0 ? 0.0 : score(0, t[0]);
    for (Index k = 1; k < t.size(); ++k) most = std::max(most, score(k, t[k]));
    return most;
  }

  [[nodiscard]] Findings find(const Relabelling& observed, Workers& /*workers*/) const override {
    Findings findings = sets_;
    findings.score = best(observed);
    const Vector t = t_of_sums(observed.outcome);
    for (Index k = 0; k < t.size(); ++k) {
      CandidateSet& set = findings.candidates[k];
      set.score = score(k, t[k]);
      if (set.sign == 0) set.sign = t[k] < 0.0 ? signs_.back() : signs_.front();
    }
    return findings;
  }

 private:
  [[nodiscard]] Vector t_of_sums(const Vector& outcome) const {
    if (sets_.candidates.empty()) return {};
    return maps_(sums_, outcome).cast<double>();
  }

  [[nodiscard]] double score(Index set, double t) const {
    const int predicted = sets_.candidates[set].sign;
    return predicted == 0 ? along_tail(t, signs_) : predicted * t;
  }

  std::vector<int> signs_;
  MapMaker maps_;
  /// It has each set's sum in the place of an edge.
  EdgeModel sums_;
  Findings sets_;
};

}  // namespace

std::unique_ptr<Scorer> score_fixed_sets(const std::vector<FixedSet>& sets,
                                         const ScorerInputs& inputs) {
  return std::make_unique<FixedSetScorer>(sets, inputs);
}

}  // namespace spinnerfit
