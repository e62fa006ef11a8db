#include "analysis/testing/test_data.hpp"

#include <algorithm>
#include <utility>

#include "analysis/testing/test_options.hpp"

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
  const bool unequal = variances_of(options) == Variances::unequal;
  if (unequal || !weights.isOnes(0.0))
    reweight(plain, nuisance, unequal ? weights.cwiseQuotient(variances) : weights, workers);
  whole = plain.adjustment;
  const std::optional<int> count = factors_of(options);
  const bool weighs_anew = unequal && !keeps_first_rules(options) &&
                           statistics_of(options) != std::vector{Statistic::global};
  if (count != 0 || weighs_anew || asks_for(options, Statistic::global))
    components = edge_components(plain);
  factors = leading_factors(plain, components, count);
  const Dense leading = count == 0 && weighs_anew
                            ? leading_factors(plain, components, std::nullopt).columns
                            : factors.columns;
  if (leading.cols() == 0) return;

  const Nuisance both = nuisance.with(leading);
  EdgeModel rest = fit_edges(tested_edges(), Adjustment(both, whole.roots()), outcomes, workers);
  if (unequal) {
    // A wide effect makes a subject seem more variable if its leading components agree with its
    // outcome. Weights that saw them would thus give all other edges the opposite sign.
    const Vector anew = weights.cwiseProduct(whole.roots().cwiseAbs2())
                            .cwiseQuotient(subject_variances(rest, present));
    if (count != 0) reweight(rest, both, anew, workers);
    if (weighs_anew) reweight(plain, nuisance, anew, workers);
  }
  if (count != 0) beyond = std::move(rest);
}

TestedEdges TestData::tested_edges() const { return {sample, keeps_first_rules(options)}; }

void TestData::reweight(EdgeModel& model, const Nuisance& adjusted, const Vector& weights,
                        Workers& workers) const {
  // The old residuals go first, so that two sets are never held at once.
  model.residuals.resize(0, 0);
  model = fit_edges(tested_edges(), Adjustment(adjusted, (weights / weights.mean()).cwiseSqrt()),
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
