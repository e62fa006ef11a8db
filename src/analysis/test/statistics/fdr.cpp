// Benjamini and Hochberg's q-values, as -log10 q. Student's distribution can be far off in the tail
// that they need, as for sparse counts, so the permutations check the smallest q.
#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/test/statistics/statistic.hpp"
#include "linalg/student.hpp"

namespace spinnerfit {
namespace {

double score_of_q(double q) { return 0.0 - std::log10(std::clamp(q, 1e-300, 1.0)); }

class FdrScorer : public Scorer {
 public:
  explicit FdrScorer(const ScorerInputs& inputs)
      : data_(inputs.data),
        t_(inputs.t),
        student_(static_cast<double>(inputs.model.adjustment.degrees_of_freedom())),
        tests_(static_cast<double>(inputs.model.varying_edges())) {
    if (inputs.dependent) {
      // Related subjects and unequal variances widen every t. Student's has a variance of d / (d -
      // 2).
      const auto degrees = static_cast<double>(inputs.model.adjustment.degrees_of_freedom());
      double squares = 0.0;
      for (Index j = 0; j < inputs.pilot.size(); ++j)
        squares += inputs.pilot.t.col(j).squaredNorm();
      const double variance =
          squares / std::max(tests_, 1.0) / static_cast<double>(inputs.pilot.size());
      spread_ = std::sqrt(std::max(variance * (degrees - 2.0) / degrees, 1.0));
    }
    for (int bin = 0; bin < bins; ++bin)
      expected_.push_back(expected(static_cast<float>(bin) / bins_a_unit));
  }

  /// Counting in narrow bins saves sorting the edges.
  [[nodiscard]] double best(const Relabelling& relabelling) const override {
    std::vector<int> counts(bins);
    float largest = 0.0F;
    for (const float t : relabelling.t) {
      const float size = std::max(along_tail(t, data_.signs), 0.0F);
      largest = std::max(largest, size);
      ++counts[static_cast<int>(std::min(size * bins_a_unit, bins - 1.0F))];
    }
    double least = expected(largest);
    int above = 0;
    for (int bin = bins - 1; bin > 0; --bin) {
      above += counts[bin];
      if (counts[bin] > 0) least = std::min(least, expected_[bin] / above);
    }
    return score_of_q(least);
  }

  [[nodiscard]] Findings find(const Relabelling& /*observed*/,
                              Workers& /*workers*/) const override {
    std::vector<std::pair<double, std::size_t>> rising;
    for (Index edge = 0; edge < t_.size(); ++edge) {
      const double t = t_[edge];
      if (t != 0.0) rising.emplace_back(expected(along_tail(t, data_.signs)), edge);
    }
    std::sort(rising.begin(), rising.end());
    Findings findings;
    findings.edge_scores.resize(t_.size());
    for (std::size_t rank = rising.size(); rank > 0; --rank) {
      const auto [count, edge] = rising[rank - 1];
      findings.score = std::max(findings.score, score_of_q(count / static_cast<double>(rank)));
      findings.edge_scores[edge] = findings.score;
    }
    return findings;
  }

 private:
  static constexpr float bins_a_unit = 256.0F;
  static constexpr int bins = 4096;

  /// The number of edges that would reach this t by chance.
  [[nodiscard]] double expected(double t) const {
    return tests_ * static_cast<double>(data_.signs.size()) * student_.tail(t / spread_);
  }

  const TestData& data_;
  Vector t_;
  Student student_;
  double tests_;
  double spread_ = 1.0;
  std::vector<double> expected_;
};

}  // namespace

std::unique_ptr<Scorer> make_fdr(const ScorerInputs& inputs) {
  return std::make_unique<FdrScorer>(inputs);
}

double fdr_q_value(double score, double reached, double permutations) {
  return std::max(std::pow(10.0, -score), reached / permutations);
}

}  // namespace spinnerfit
