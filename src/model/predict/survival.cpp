#include "model/predict/survival.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "cohort/message.hpp"
#include "cohort/names.hpp"
#include "families/risk_sets.hpp"
#include "model/predict/predict.hpp"

namespace spinnerfit {
namespace {

const BaselineHazard& hazard_of(const Model& model, const Cohort& cohort, std::size_t subject) {
  if (model.hazards.size() == 1 && model.hazards.front().stratum.empty())
    return model.hazards.front();
  if (cohort.strata.size() != cohort.size())
    throw InputError("the model has strata, so survival needs each subject's stratum");
  io::Names known;
  for (const BaselineHazard& hazard : model.hazards) {
    if (hazard.stratum == cohort.strata[subject]) return hazard;
    known.push_back(hazard.stratum);
  }
  throw InputError(
      message("subject ", subject + 1, " is in the stratum ", io::in_quotes(cohort.strata[subject]),
              ", for which the model has no baseline hazard; it knows ", io::listed(known)));
}

}  // namespace

void add_baseline_hazards(Model& model, const Sample& sample, const Vector& signal) {
  const Vector used = (sample.weights.array() > 0.0).cast<double>();
  model.intercept -= used.dot(with_covariates(model, sample, signal) - sample.offset) / used.sum();
  const RiskSets sets(sample);
  const Vector hazards = cumulative_hazards(sets, with_covariates(model, sample, signal));
  std::map<int, BaselineHazard> by_stratum;
  for (Index k = 0; k < hazards.size(); ++k) {
    by_stratum[sets.times[k].stratum].times.push_back(sets.times[k].time);
    by_stratum[sets.times[k].stratum].cumulative.push_back(hazards[k]);
  }
  std::map<int, double> ends;
  for (Index i = 0; i < sample.size(); ++i) {
    if (used[i] == 0.0) continue;
    ends[sample.stratum(i)] = std::max(ends[sample.stratum(i)], sample.outcome[i]);
    if (!sample.strata.empty())
      by_stratum[sample.stratum(i)].stratum = sample.source->strata[sample.rows[i]];
  }
  for (auto& [stratum, hazard] : by_stratum) {
    if (hazard.times.empty() || hazard.times.back() < ends[stratum]) {
      hazard.cumulative.push_back(hazard.times.empty() ? 0.0 : hazard.cumulative.back());
      hazard.times.push_back(ends[stratum]);
    }
    model.hazards.push_back(std::move(hazard));
  }
}

Matrix predict_survival(const Model& model, const Cohort& cohort,
                        const std::vector<double>& times) {
  if (model.hazards.empty())
    throw InputError(message("survival needs a model of the cox family, but this one is ",
                             name_of(model.family)));
  for (const double time : times) {
    if (!(time >= 0.0))
      throw InputError(message("a time is ", time, ", but it must not be negative"));
  }
  const std::vector<double> risks = predict(model, cohort);
  Matrix survival(risks.size(), times.size(), std::numeric_limits<double>::quiet_NaN());
  for (std::size_t i = 0; i < risks.size(); ++i) {
    const BaselineHazard& hazard = hazard_of(model, cohort, i);
    for (std::size_t k = 0; k < times.size(); ++k) {
      if (hazard.times.empty() || times[k] > hazard.times.back()) continue;
      const auto passed = std::upper_bound(hazard.times.begin(), hazard.times.end(), times[k]) -
                          hazard.times.begin();
      survival(i, k) = passed == 0 ? 1.0 : std::exp(-risks[i] * hazard.cumulative.at(passed - 1));
    }
  }
  return survival;
}

}  // namespace spinnerfit
