#include "analysis/test/null/scheme.hpp"

#include <cmath>

#include "analysis/test/null/exchange_checks.hpp"
#include "analysis/test/test_options.hpp"

namespace spinnerfit {
namespace {

/// The share of draws that leave the outcome as it is.
double share_unmoved(const Dense& outcomes) {
  const auto draws = outcomes.rightCols(outcomes.cols() - 1);
  double unmoved = 0.0;
  for (const auto& draw : draws.colwise()) unmoved += draw.isApprox(outcomes.col(0), 1e-9) ? 1 : 0;
  return unmoved / static_cast<double>(draws.cols());
}

/// The share of the outcome's variance that the factors explain, or 0 if they do as much for draws.
double outcome_share_in_factors(const TestData& data, const Dense& outcomes) {
  if (!data.beyond) return 0.0;
  const Adjustment& after = data.beyond->adjustment;
  const Adjustment before(data.nuisance, after.roots());
  Vector shares(outcomes.cols());
  for (Index j = 0; j < shares.size(); ++j) {
    const double whole = before.residual(outcomes.col(j)).squaredNorm();
    shares[j] = whole > 0.0 ? 1.0 - after.residual(outcomes.col(j)).squaredNorm() / whole : 0.0;
  }
  return departure_of_first(shares) > 3.0 ? shares[0] : 0.0;
}

}  // namespace

Scheme::Scheme(const TestData& data, const Sample& tested, const Dependence& dependence)
    : data_(data), exchange_(tested) {
  shared_.first_rules = keeps_first_rules(data.options);
  shared_.groups = !tested.source->groups.empty();
  shared_.blocks = !block_labels(tested).empty();
  shared_.covariates = data.plain.adjustment.rank() > 1;
  shared_.constant_edges = data.plain.residuals.cols() - data.reported().varying_edges();
  shared_.missing_share = 1.0 - data.present.mean();
  shared_.flips = dependence.flips;
  if (shared_.first_rules) exchange_.trade_unmatched_means();
  if (shared_.flips == Flips::none) check_edges(dependence);
  if (shared_.flips == Flips::none) {
    if (shared_.groups && !shared_.first_rules)
      shared_.unmatched_share = exchange_.unmatched_share();
    return;
  }
  const bool large = shared_.flips == Flips::slopes && !dependence.large_units.empty();
  const SubjectUnits& units = large ? dependence.large_units : dependence.units;
  shared_.flipped_units = std::ssize(units) < tested.size() ? units.size() : 0;
  exchange_.flip_signs_of(units);
}

void Scheme::check_edges(const Dependence& dependence) {
  bool slopes = false;
  for (Index contrast = 0; contrast < data_.outcomes.cols(); ++contrast) {
    const Vector own = residual(contrast, data_.whole.roots());
    const double ratio = pooled_variance_ratio(data_, exchange_, own);
    if (std::abs(ratio - 1.0) > std::abs(shared_.variance_ratio - 1.0))
      shared_.variance_ratio = ratio;
    shared_.uneven_gaps |= !shared_.first_rules && gaps_go_with_weight(data_, exchange_, own);
    slopes |= !dependence.large_units.empty() &&
              slopes_differ(dependence.large_units, data_, exchange_, own);
  }
  if (slopes) {
    shared_.flips = Flips::slopes;
  } else if ((shared_.variance_ratio != 1.0 || shared_.uneven_gaps) &&
             allows_unequal_variances(data_.options)) {
    shared_.flips = Flips::variances;
  }
}

Vector Scheme::residual(Index contrast, const Vector& roots) const {
  const Vector outcome = data_.outcomes.col(contrast);
  if (!exchange_.flips_signs()) return Adjustment(data_.nuisance).residual(outcome);
  const Vector& own = shared_.first_rules ? data_.whole.roots() : roots;
  return Adjustment(data_.nuisance, own).residual(outcome).cwiseQuotient(own);
}

TestFacts Scheme::facts(Index contrast) const {
  const Dense outcomes = exchange_.beside_draws(
      residual(contrast, data_.model_for(Statistic::scan).adjustment.roots()), 200);
  TestFacts facts = shared_;
  facts.unmoved_share = share_unmoved(outcomes);
  facts.outcome_in_factors = outcome_share_in_factors(data_, outcomes);
  return facts;
}

}  // namespace spinnerfit
