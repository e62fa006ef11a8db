// A statistic turns one labelling of the subjects into its best score. Each has a file of its own
// and a row in the table.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/test/edges/test_data.hpp"
#include "analysis/test/observation.hpp"
#include "spinnerfit/subnetworks.hpp"

namespace spinnerfit {

/// The outcome as it was observed or permuted.
struct Relabelling {
  Vector outcome;
  /// Each edge's t in the statistic's model. Empty if no statistic reads it.
  std::span<const float> t;
};

/// Several, in columns.
struct Relabellings {
  Dense outcomes;
  DenseOf<float> t;

  [[nodiscard]] Index size() const { return outcomes.cols(); }
  Relabelling operator[](Index j) const {
    return {outcomes.col(j), {t.data() + j * t.rows(), static_cast<std::size_t>(t.rows())}};
  }
};

class Scorer {
 public:
  virtual ~Scorer() = default;

  [[nodiscard]] virtual double best(const Relabelling& relabelling) const = 0;
  /// For the data: the best score, and what is found.
  [[nodiscard]] virtual Findings find(const Relabelling& observed, Workers& workers) const = 0;
};

/// Gives a model's t for outcomes of the null distribution, as `t_maps` does.
using MapMaker = std::function<DenseOf<float>(const EdgeModel& model, const Dense& outcomes)>;

/// A scorer may keep the data and the model, but not the rest.
struct ScorerInputs {
  const TestData& data;
  const EdgeModel& model;
  /// Each edge's in the data.
  const Vector& t;
  MapMaker maps;
  /// Whether a t may be wider than Student's by chance.
  bool dependent;
  /// Those that get random signs, if any do.
  const SubjectUnits& units;
  const std::vector<Cluster>& clusters;
  /// Permutations that put a statistic's parts on one scale. They are as random as those that are
  /// counted, so the test stays exact.
  const Relabellings& pilot;
  Workers& workers;
};

/// Puts several scores on one scale, by their means and deviations in the pilot.
class PilotScale {
 public:
  PilotScale() = default;
  /// A column of scores for each permutation.
  explicit PilotScale(const Dense& scores);

  [[nodiscard]] Vector standardize(const Vector& scores) const;

 private:
  Vector means_;
  Vector factors_;
};

/// When a statistic reads the edges beyond the factors. One that does so by default names only what
/// the edges themselves bear out.
enum class FactorUse { never, if_given, by_default };

struct StatisticEntry {
  std::string_view name;
  FactorUse factors;
  /// Whether it reads every edge's t in each permutation.
  bool reads_t;
  /// Whether each edge gets a p-value.
  bool edgewise;
  /// Whether it reads the pilot.
  bool calibrated;
  std::unique_ptr<Scorer> (*make)(const ScorerInputs& inputs);
  /// From a score, the number of permutations that reach it, and the number of all.
  double (*p_value)(double score, double reached, double permutations);
  /// Null if its subnetworks have none.
  std::string (*label)(std::size_t place, const TestOptions& options);
  std::string_view score_name;
  std::string_view method;
  std::string_view meaning;
};

const StatisticEntry& entry_of(Statistic statistic);

std::unique_ptr<Scorer> make_scan(const ScorerInputs& inputs);
std::unique_ptr<Scorer> make_global(const ScorerInputs& inputs);
std::unique_ptr<Scorer> make_nbs(const ScorerInputs& inputs);
std::unique_ptr<Scorer> make_tfnbs(const ScorerInputs& inputs);
std::unique_ptr<Scorer> make_max_t(const ScorerInputs& inputs);
std::unique_ptr<Scorer> make_fdr(const ScorerInputs& inputs);
std::unique_ptr<Scorer> make_network(const ScorerInputs& inputs);
std::unique_ptr<Scorer> make_model_clusters(const ScorerInputs& inputs);

double fdr_q_value(double score, double reached, double permutations);
std::string network_pair_label(std::size_t place, const TestOptions& options);

/// A t in the direction of the tail: its size, or itself, or its negative.
template <typename Real>
Real along_tail(Real t, const std::vector<int>& signs) {
  return std::max(static_cast<Real>(signs.front()) * t, static_cast<Real>(signs.back()) * t);
}

}  // namespace spinnerfit
