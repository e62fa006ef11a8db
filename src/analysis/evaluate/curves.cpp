#include "analysis/evaluate/curves.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "families/metrics.hpp"

namespace spinnerfit {
namespace {

using Subjects = std::vector<std::size_t>;

double weight_of(const Cohort& cohort, std::size_t subject) {
  return cohort.case_weights.empty() ? 1.0 : cohort.case_weights[subject];
}

/// Those of positive weight.
Subjects by_rising(const Cohort& cohort, std::span<const double> values) {
  Subjects order;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (weight_of(cohort, i) > 0.0) order.push_back(i);
  }
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return values[i]; });
  return order;
}

/// Calls `visit` with each run of subjects whose values are equal.
template <typename Visit>
void for_each_tie(const Subjects& order, std::span<const double> values, Visit visit) {
  for (std::size_t from = 0, to = 0; from < order.size(); from = to) {
    while (++to < order.size() && values[order[to]] == values[order[from]]) {
    }
    visit(std::span(order).subspan(from, to - from));
  }
}

/// Adds each subject to the part in which the middle of its tie lies.
void share_out(const Subjects& order, std::span<const double> values,
               std::vector<Subjects>& parts) {
  std::size_t before = 0;
  for_each_tie(order, values, [&](std::span<const std::size_t> tied) {
    Subjects& part = parts[(2 * before + tied.size()) * parts.size() / (2 * order.size())];
    part.insert(part.end(), tied.begin(), tied.end());
    before += tied.size();
  });
}

SurvivalCurve kaplan_meier(const Cohort& cohort, Subjects subjects) {
  std::ranges::stable_sort(subjects, {}, [&](std::size_t i) { return cohort.outcome[i]; });
  double at_risk = 0.0;
  for (const std::size_t i : subjects) at_risk += weight_of(cohort, i);
  SurvivalCurve curve;
  SurvivalCurve::Step step{.at_risk = subjects.size()};
  for_each_tie(subjects, cohort.outcome, [&](std::span<const std::size_t> tied) {
    double events = 0.0;
    double leaving = 0.0;
    for (const std::size_t i : tied) {
      events += weight_of(cohort, i) * cohort.events[i];
      leaving += weight_of(cohort, i);
    }
    step = {cohort.outcome[tied.front()], step.survival * std::max(1.0 - events / at_risk, 0.0),
            step.at_risk, leaving > events};
    curve.steps.push_back(step);
    at_risk -= leaving;
    step.at_risk -= tied.size();
  });
  return curve;
}

}  // namespace

std::vector<std::array<double, 2>> roc_curve(const Cohort& cohort, std::size_t which,
                                             std::span<const double> scores) {
  Subjects order = by_rising(cohort, scores);
  std::ranges::reverse(order);
  std::vector<std::array<double, 2>> corners(1);
  for_each_tie(order, scores, [&](std::span<const std::size_t> tied) {
    corners.push_back(corners.back());
    for (const std::size_t i : tied)
      corners.back()[cohort.outcome[i] == static_cast<double>(which) ? 1 : 0] +=
          weight_of(cohort, i);
  });
  const auto [rest, own] = corners.back();
  for (std::array<double, 2>& corner : corners) corner = {corner[0] / rest, corner[1] / own};
  return corners;
}

std::vector<CalibrationBin> calibration_bins(const Cohort& cohort,
                                             std::span<const double> probabilities) {
  const Subjects order = by_rising(cohort, probabilities);
  std::vector<Subjects> parts(std::clamp<std::size_t>(order.size() / 25, 2, 10));
  share_out(order, probabilities, parts);
  std::vector<CalibrationBin> bins;
  for (const Subjects& part : parts) {
    if (part.empty()) continue;
    double total = 0.0;
    double squares = 0.0;
    CalibrationBin& bin = bins.emplace_back();
    for (const std::size_t i : part) {
      const double weight = weight_of(cohort, i);
      total += weight;
      squares += weight * weight;
      bin.predicted += weight * probabilities[i];
      bin.observed += weight * cohort.outcome[i];
    }
    const double share = bin.observed / total;
    const double pull = 1.96 * 1.96 * squares / (total * total);
    const double margin = std::sqrt(pull * (share * (1.0 - share) + pull / 4.0));
    bin = {bin.predicted / total, share, (share + pull / 2.0 - margin) / (1.0 + pull),
           (share + pull / 2.0 + margin) / (1.0 + pull), part.size()};
  }
  return bins;
}

Matrix confusion_matrix(const Cohort& cohort, std::span<const double> probabilities) {
  const std::size_t subjects = cohort.outcome.size();
  const std::size_t classes = std::max<std::size_t>(probabilities.size() / subjects, 2);
  const std::vector<Index> called =
      likeliest_classes(view(probabilities), static_cast<Index>(subjects));
  Matrix counts(classes, classes);
  for (std::size_t i = 0; i < subjects; ++i)
    counts(static_cast<std::size_t>(cohort.outcome[i]), called[i]) += weight_of(cohort, i);
  return counts;
}

std::vector<SurvivalCurve> survival_by_risk(const Cohort& cohort, std::span<const double> risks) {
  const Subjects order = by_rising(cohort, risks);
  std::map<std::string, Subjects> by_stratum;
  for (const std::size_t i : order)
    by_stratum[cohort.strata.empty() ? "" : cohort.strata[i]].push_back(i);
  std::vector<Subjects> parts(order.size() < 45 ? 2 : 3);
  for (const auto& [stratum, members] : by_stratum) share_out(members, risks, parts);
  std::vector<SurvivalCurve> curves;
  for (Subjects& part : parts) {
    if (!part.empty()) curves.push_back(kaplan_meier(cohort, std::move(part)));
  }
  return curves;
}

}  // namespace spinnerfit
