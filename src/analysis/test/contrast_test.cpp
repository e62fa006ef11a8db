#include "analysis/test/contrast_test.hpp"

#include "analysis/test/batches.hpp"
#include "analysis/test/effect_sizes.hpp"
#include "analysis/test/test_options.hpp"
#include "run/task_list.hpp"

namespace spinnerfit {
namespace {

/// Those that the statistics allow for, which in a run of the first rules are none.
const SubjectUnits& flipped_units(const TestData& data, const Scheme& scheme) {
  static const SubjectUnits none;
  return keeps_first_rules(data.options) ? none : scheme.exchange().flipped_units();
}

bool has_dependent_subjects(const TestData& data, const Scheme& scheme) {
  return !data.sample.source->groups.empty() || !flipped_units(data, scheme).empty();
}

/// Whether the statistic is our own, and need not read the published t.
bool is_free(Statistic statistic) { return entry_of(statistic).factors == FactorUse::by_default; }

}  // namespace

// Factors take most from the subjects who vary most, and only a t that sees each edge's own
// variances is then comparable with its draws. It needs weights: without them its tail is too long.
bool ContrastTest::reads_robust_t(const EdgeModel& model) const {
  return &model != &data_.plain && variances_of(data_.options) == Variances::unequal &&
         std::ssize(flipped_units(data_, scheme_)) == data_.sample.size();
}

ContrastTest::Part ContrastTest::part_for(Statistic statistic) const {
  const EdgeModel& model = data_.model_for(statistic);
  const Vector& roots = (statistic == Statistic::global ? data_.whole : model.adjustment).roots();
  Part part{statistic, model, scheme_.residual(contrast_, roots), t_maps};
  const SubjectUnits& units = flipped_units(data_, scheme_);
  if (reads_robust_t(model)) {
    part.maps = robust_t_maps;
  } else if (!units.empty()) {
    part.maps = [&units, observed = part.residual, covariates = Adjustment(data_.nuisance, roots)](
                    const EdgeModel& edges, const Dense& outcomes) {
      return flipped_t_maps(edges, outcomes, observed, units, covariates);
    };
  }
  return part;
}

Vector ContrastTest::observed_t(const Part& part) const {
  if (!reads_robust_t(part.model)) return part.model.t.col(contrast_);
  return robust_t_maps(part.model, part.residual).cast<double>();
}

void ContrastTest::for_each_part(std::size_t batch, const auto& visit) const {
  const Index count = batch == 0 ? pilot_permutations : permutations_a_task;
  // The published statistics share one t.
  for (const bool free : {false, true}) {
    Relabellings drawn{Dense(data_.sample.size(), count), DenseOf<float>(0, count)};
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      const Part& part = parts_[k];
      if (is_free(part.statistic) != free) continue;
      Random random = random_for(data_.options.fit.seed, Draw::permutation, batch);
      for (auto column : drawn.outcomes.colwise())
        column = scheme_.exchange().draw(part.residual, random);
      const StatisticEntry& entry = entry_of(part.statistic);
      if (entry.reads_t && (batch > 0 || entry.calibrated) && drawn.t.rows() == 0)
        drawn.t = part.maps(part.model, drawn.outcomes);
      visit(k, drawn);
    }
  }
}

ContrastTest::ContrastTest(const TestData& data, const Scheme& scheme, Index contrast,
                           const std::vector<Cluster>& clusters, Workers& workers)
    : data_(data), scheme_(scheme), contrast_(contrast) {
  for (const Statistic statistic : statistics_of(data.options))
    parts_.push_back(part_for(statistic));
  for_each_part(0, [&](std::size_t k, const Relabellings& pilot) {
    Part& part = parts_[k];
    part.scorer = entry_of(part.statistic)
                      .make({data, part.model, observed_t(part), part.maps,
                             has_dependent_subjects(data, scheme), flipped_units(data, scheme),
                             clusters, pilot, workers});
  });
}

std::vector<double> ContrastTest::best_scores(std::size_t task, Workers& workers) const {
  std::vector<double> scores(parts_.size() * permutations_a_task);
  for_each_part(task, [&](std::size_t k, const Relabellings& drawn) {
    for (Index j = 0; j < drawn.size(); ++j) {
      workers.checkpoint();
      scores[k * permutations_a_task + j] = parts_[k].scorer->best(drawn[j]);
    }
  });
  return scores;
}

Observation ContrastTest::observe(Workers& workers) const {
  const Part reported = part_for(Statistic::max_t);
  Observation seen{to_std(observed_t(reported)),
                   {},
                   static_cast<int>(reported.model.adjustment.degrees_of_freedom()),
                   static_cast<int>(data_.factors.columns.cols()),
                   data_.factors.share,
                   {data_.sample.rows.begin(), data_.sample.rows.end()},
                   scheme_.facts(contrast_),
                   {}};
  if (data_.beyond) {
    seen.other_t = to_std(&reported.model == &data_.plain ? observed_t(part_for(Statistic::scan))
                                                          : Vector(data_.plain.t.col(contrast_)));
  }
  for (const Part& part : parts_) {
    const Vector t = observed_t(part);
    const Relabellings own{part.residual, t.cast<float>()};
    Findings& found = seen.findings.emplace_back(part.scorer->find(own[0], workers));
    if (&part.model != &data_.plain && is_free(part.statistic)) {
      const Vector residual = scheme_.residual(contrast_, data_.plain.adjustment.roots());
      const Index draws = has_dependent_subjects(data_, scheme_) ? 1000 : 0;
      confirm_signs(found.candidates, data_.plain,
                    scheme_.exchange().beside_draws(residual, draws));
    }
    measure_effects(found, data_, part.model, t, contrast_);
  }
  return seen;
}

}  // namespace spinnerfit
