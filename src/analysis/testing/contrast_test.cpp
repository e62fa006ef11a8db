#include "analysis/testing/contrast_test.hpp"

#include "analysis/task_list.hpp"
#include "analysis/testing/batches.hpp"
#include "analysis/testing/effect_sizes.hpp"
#include "analysis/testing/test_options.hpp"

namespace spinnerfit {
namespace {

bool has_dependent_subjects(const TestData& data, const Scheme& scheme) {
  return !data.sample.source->groups.empty() ||
         (scheme.exchange().flips_signs() && !keeps_first_rules(data.options));
}

MapMaker map_maker(const TestData& data, const Scheme& scheme, const Vector& residual) {
  if (!scheme.exchange().flips_signs() || keeps_first_rules(data.options)) return t_maps;
  return [residual, &scheme](const EdgeModel& model, const Dense& outcomes) {
    return flipped_t_maps(model, outcomes, residual, scheme.exchange().flipped_units());
  };
}

}  // namespace

void ContrastTest::for_each_statistic(const Dense& outcomes, bool (*wanted)(const StatisticEntry&),
                                      const auto& visit) const {
  for (const EdgeModel* model : {&data_.plain, data_.beyond ? &*data_.beyond : nullptr}) {
    Relabellings drawn{outcomes, DenseOf<float>(0, outcomes.cols())};
    for (std::size_t k = 0; k < statistics_.size(); ++k) {
      if (&data_.model_for(statistics_[k]) != model) continue;
      const StatisticEntry& entry = entry_of(statistics_[k]);
      if (entry.reads_t && wanted(entry) && drawn.t.rows() == 0) drawn.t = maps_(*model, outcomes);
      visit(k, drawn);
    }
  }
}

ContrastTest::ContrastTest(const TestData& data, const Scheme& scheme, Index contrast,
                           const std::vector<Cluster>& clusters, Workers& workers)
    : data_(data),
      scheme_(scheme),
      contrast_(contrast),
      residual_(scheme.residual(contrast)),
      maps_(map_maker(data, scheme, residual_)),
      statistics_(statistics_of(data.options)),
      scorers_(statistics_.size()) {
  for_each_statistic(
      permuted_outcomes(0, pilot_permutations),
      [](const StatisticEntry& entry) { return entry.calibrated; },
      [&](std::size_t k, const Relabellings& pilot) {
        scorers_[k] = entry_of(statistics_[k])
                          .make({data, data.model_for(statistics_[k]), contrast, maps_,
                                 has_dependent_subjects(data, scheme), clusters, pilot, workers});
      });
}

std::vector<double> ContrastTest::best_scores(std::size_t task, Workers& workers) const {
  std::vector<double> scores(scorers_.size() * permutations_a_task);
  for_each_statistic(
      permuted_outcomes(task, permutations_a_task), [](const StatisticEntry&) { return true; },
      [&](std::size_t k, const Relabellings& drawn) {
        for (Index j = 0; j < drawn.size(); ++j) {
          workers.checkpoint();
          scores[k * permutations_a_task + j] = scorers_[k]->best(drawn[j]);
        }
      });
  return scores;
}

Observation ContrastTest::observe(Workers& workers) const {
  const EdgeModel& reported = data_.reported();
  Observation seen{to_std(reported.t.col(contrast_)),
                   {},
                   static_cast<int>(reported.adjustment.degrees_of_freedom()),
                   static_cast<int>(data_.factors.columns.cols()),
                   data_.factors.share,
                   {data_.sample.rows.begin(), data_.sample.rows.end()},
                   scheme_.facts(contrast_),
                   {}};
  if (data_.beyond)
    seen.other_t =
        to_std((&reported == &data_.plain ? *data_.beyond : data_.plain).t.col(contrast_));
  for (std::size_t k = 0; k < scorers_.size(); ++k) {
    const EdgeModel& model = data_.model_for(statistics_[k]);
    const Relabellings own{residual_, model.t.col(contrast_).cast<float>()};
    Findings& found = seen.findings.emplace_back(scorers_[k]->find(own[0], workers));
    if (&model != &data_.plain && entry_of(statistics_[k]).factors == FactorUse::by_default) {
      const Index draws = has_dependent_subjects(data_, scheme_) ? 1000 : 0;
      confirm_signs(found.candidates, data_.plain,
                    scheme_.exchange().beside_draws(residual_, draws));
    }
    measure_effects(found, data_, model, contrast_);
  }
  return seen;
}

Dense ContrastTest::permuted_outcomes(std::size_t batch, std::size_t count) const {
  Random random = random_for(data_.options.fit.seed, Draw::permutation, batch);
  Dense outcomes(residual_.size(), count);
  for (auto column : outcomes.colwise()) column = scheme_.exchange().draw(residual_, random);
  return outcomes;
}

}  // namespace spinnerfit
