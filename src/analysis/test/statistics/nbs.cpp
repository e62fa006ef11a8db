// The network-based statistic: connected components of the edges above a height.
#include <algorithm>

#include "analysis/test/statistics/statistic.hpp"

namespace spinnerfit {
namespace {

class NbsScorer : public Scorer {
 public:
  explicit NbsScorer(const TestData& data) : data_(data) {}

  [[nodiscard]] double best(const Relabelling& relabelling) const override {
    double most = 0.0;
    for (const CandidateSet& set : components(relabelling.t)) most = std::max(most, set.score);
    return most;
  }

  [[nodiscard]] Findings find(const Relabelling& observed, Workers& /*workers*/) const override {
    return {best(observed), components(observed.t)};
  }

 private:
  [[nodiscard]] std::vector<CandidateSet> components(std::span<const float> t) const {
    const double height = data_.options.height;
    std::vector<CandidateSet> found;
    for (const int sign : data_.signs) {
      for (EdgeSet& edges : data_.graph.connected_sets(edges_above(t, sign, height))) {
        double score = 0.0;
        for (const std::size_t edge : edges) {
          score += data_.options.intensity ? sign * static_cast<double>(t[edge]) - height : 1.0;
        }
        found.push_back({sign, score, std::move(edges)});
      }
    }
    return found;
  }

  const TestData& data_;
};

}  // namespace

std::unique_ptr<Scorer> make_nbs(const ScorerInputs& inputs) {
  return std::make_unique<NbsScorer>(inputs.data);
}

}  // namespace spinnerfit
