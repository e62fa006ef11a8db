#include "analysis/test/edges/test_data.hpp"

#include <algorithm>
#include <utility>

#include "analysis/test/test_options.hpp"

namespace spinnerfit {
namespace {

Vector present_shares(const Sample& sample) {
  Vector shares(sample.size());
  for (Index i = 0; i < sample.size(); ++i) {
    const auto edges = sample.edges(i);
    const Index known = std::max<Index>(edges.size() - edges.array().isNaN().count(), 1);
    shares[i] = static_cast<double>(known) / static_cast<double>(edges.size());
  }
  return shares;
}

}  // namespace

TestData::TestData(const Sample& tested, Dense contrasts, const Vector& weights,
                   const TestOptions& given, Workers& workers)
    : sample(tested),
      options(given),
      outcomes(std::move(contrasts)),
      graph(tested.layout()),
      signs(signs_of(given.tail)),
      nuisance(nuisance_of(tested)),
      present(present_shares(tested)),
      plain(fit_edges(tested_edges(), Adjustment(nuisance), outcomes, workers)),
      variances(subject_variances(plain, present)),
      whole(plain.adjustment) {
  if (plain.residuals.isZero(0.0F)) {
    throw InputError("no edge varies between subjects, given the covariates");
  }
  if (!weights.isOnes(0.0)) {
    plain.residuals.resize(0, 0);
    plain = fit_weighted(nuisance, weights, workers);
  }
  whole = plain.adjustment;
  const bool first_rules = keeps_first_rules(options);
  const std::optional<int> count = factors_of(options);
  const bool needs_components = count != 0 || asks_for(options, Statistic::global);
  if (!needs_components && !first_rules) return;

  const bool unequal = variances_of(options) == Variances::unequal;
  std::optional<EdgeModel> weighted;
  if (unequal) weighted = fit_weighted(nuisance, weights.cwiseQuotient(variances), workers);
  const EdgeModel& first = weighted ? *weighted : plain;
  whole = first.adjustment;
  if (needs_components) components = edge_components(first);
  factors = leading_factors(first, components, count);
  if (first_rules && weighted) plain = std::move(*weighted);
  weighted.reset();
  if (factors.columns.cols() == 0) return;

  const Nuisance both = nuisance.with(factors.columns);
  beyond = fit_weighted(both, whole.roots().cwiseAbs2(), workers);
  if (!unequal) return;
  const Vector left = subject_variances(*beyond, present).cwiseQuotient(whole.roots().cwiseAbs2());
  beyond.reset();
  beyond = fit_weighted(both, weights.cwiseQuotient(left), workers);
}

TestedEdges TestData::tested_edges() const { return {sample, keeps_first_rules(options)}; }

EdgeModel TestData::fit_weighted(const Nuisance& adjusted, const Vector& weights,
                                 Workers& workers) const {
  return fit_edges(tested_edges(), Adjustment(adjusted, (weights / weights.mean()).cwiseSqrt()),
                   outcomes, workers);
}

const EdgeModel& TestData::model_for(Statistic statistic) const {
  return beyond && removes_factors(statistic, options) ? *beyond : plain;
}

Vector TestData::t_with_factors_apart_from(EdgeSet apart, const Vector& outcome,
                                           Workers& workers) const {
  std::ranges::sort(apart);
  apart.erase(std::unique(apart.begin(), apart.end()), apart.end());
  const Adjustment& with_all = model_for(Statistic::scan).adjustment;
  if (std::ssize(apart) >= plain.varying_edges())
    return t_of_edges(tested_edges(), with_all, outcome, workers);
  const Factors others =
      leading_factors(plain, edge_components(plain, apart), factors_of(options), apart);
  return t_of_edges(tested_edges(), Adjustment(nuisance.with(others.columns), with_all.roots()),
                    outcome, workers);
}

}  // namespace spinnerfit
