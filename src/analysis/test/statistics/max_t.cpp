// Single edges, against the largest t.
#include <algorithm>

#include "analysis/test/statistics/statistic.hpp"

namespace spinnerfit {
namespace {

class MaxTScorer : public Scorer {
 public:
  explicit MaxTScorer(const TestData& data) : data_(data) {}

  [[nodiscard]] double best(const Relabelling& relabelling) const override {
    const Eigen::Map<const VectorOf<float>> t(relabelling.t.data(), std::ssize(relabelling.t));
    return std::max(
        {along_tail(t.maxCoeff(), data_.signs), along_tail(t.minCoeff(), data_.signs), 0.0F});
  }

  [[nodiscard]] Findings find(const Relabelling& observed, Workers& /*workers*/) const override {
    Findings findings{best(observed)};
    for (const float t : observed.t) {
      findings.edge_scores.push_back(std::max(along_tail(t, data_.signs), 0.0F));
    }
    return findings;
  }

 private:
  const TestData& data_;
};

}  // namespace

std::unique_ptr<Scorer> make_max_t(const ScorerInputs& inputs) {
  return std::make_unique<MaxTScorer>(inputs.data);
}

}  // namespace spinnerfit
