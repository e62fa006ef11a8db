// Threshold-free enhancement with MRtrix3's defaults: an edge's score is the sum, over the heights
// h = 0.1, 0.2, ... up to its Z, of h^3 (the edges of its component at h)^0.4.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "analysis/test/statistics/statistic.hpp"
#include "linalg/student.hpp"

namespace spinnerfit {
namespace {

class TfnbsScorer : public Scorer {
 public:
  TfnbsScorer(const TestData& data, const EdgeModel& model) : data_(data) {
    const Student student(static_cast<double>(model.adjustment.degrees_of_freedom()));
    for (int level = 1; level <= most_levels; ++level) {
      const double tail = 0.5 * std::erfc(step * level / std::numbers::sqrt2);
      heights_.push_back(static_cast<float>(student.height(tail)));
    }
    for (int bin = 0; bin < bins; ++bin) {
      bin_levels_.push_back(searched_level(static_cast<float>(bin) / bins_a_unit));
    }
    for (std::size_t edges = 0; edges <= data.graph.ends.size(); ++edges) {
      extents_.push_back(std::pow(static_cast<double>(edges), 0.4));
    }
  }

  [[nodiscard]] double best(const Relabelling& relabelling) const override {
    double most = 0.0;
    for (const int sign : data_.signs) {
      most = std::max(most, node_scores(relabelling.t, sign).maxCoeff());
    }
    return most;
  }

  [[nodiscard]] Findings find(const Relabelling& observed, Workers& /*workers*/) const override {
    Findings findings{best(observed)};
    findings.edge_scores.resize(observed.t.size());
    for (const int sign : data_.signs) {
      const Dense scores = node_scores(observed.t, sign);
      for (std::size_t edge = 0; edge < observed.t.size(); ++edge) {
        const int level = level_of(static_cast<float>(sign) * observed.t[edge]);
        findings.edge_scores[edge] += scores(data_.graph.ends[edge][0], level);
      }
    }
    return findings;
  }

 private:
  static constexpr double step = 0.1;
  /// A Z above 25 counts as 25.
  static constexpr int most_levels = 250;
  static constexpr float bins_a_unit = 16.0F;
  static constexpr int bins = 256;

  /// How many of the heights a t reaches.
  [[nodiscard]] int searched_level(float t) const {
    return static_cast<int>(std::upper_bound(heights_.begin(), heights_.end(), t) -
                            heights_.begin());
  }
  /// The same, faster: a bin is narrower than a step, so it holds at most one height.
  [[nodiscard]] int level_of(float t) const {
    if (t * bins_a_unit >= bins) return searched_level(t);
    const int level = bin_levels_[static_cast<int>(std::max(t, 0.0F) * bins_a_unit)];
    return level + (t >= heights_[level] ? 1 : 0);
  }

  /// Entry (node, level) is the score of an edge of that node which reaches that level.
  [[nodiscard]] Dense node_scores(std::span<const float> t, int sign) const {
    // The edges of each level, as a linked list.
    std::vector<int> firsts(most_levels + 1, -1);
    std::vector<int> nexts(t.size());
    int top = 0;
    for (int edge = 0; edge < std::ssize(t); ++edge) {
      const int level = level_of(static_cast<float>(sign) * t[edge]);
      nexts[edge] = firsts[level];
      firsts[level] = edge;
      top = std::max(top, level);
    }
    NodeForest forest(data_.graph.nodes);
    Dense scores = Dense::Zero(data_.graph.nodes, top + 1);
    for (int level = top; level > 0; --level) {
      for (int edge = firsts[level]; edge >= 0; edge = nexts[edge]) {
        forest.join(data_.graph.ends[edge]);
      }
      const double cube = std::pow(step * level, 3);
      for (int node = 0; node < data_.graph.nodes; ++node) {
        const auto edges = static_cast<std::size_t>(forest.weight(forest.root(node)));
        scores(node, level) = cube * extents_[edges];
      }
    }
    for (int level = 1; level <= top; ++level) scores.col(level) += scores.col(level - 1);
    return scores;
  }

  const TestData& data_;
  /// The t of each level's Z.
  std::vector<float> heights_;
  std::vector<int> bin_levels_;
  std::vector<double> extents_;
};

}  // namespace

std::unique_ptr<Scorer> make_tfnbs(const ScorerInputs& inputs) {
  return std::make_unique<TfnbsScorer>(inputs.data, inputs.model);
}

}  // namespace spinnerfit
