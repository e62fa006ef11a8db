#include "model/diagnostics/site_warnings.hpp"
#include <cmath>
#include <map>
#include "cohort/message.hpp"
#include "model/training/baseline.hpp"

namespace spinnerfit {

std::optional<std::string> site_warning(const Sample& sample, const Options& options) {
  if (sample.source->sites.empty() || sample.source->outcome.size() != sample.rows.size() ||
      sample.source->sites.size() != sample.rows.size())
    return std::nullopt;
  auto [working, outcomes] = working_problem(sample.with_positive_weight(), options);
  working.offset.setZero();
  Options squares = options;
  squares.family = Family::gaussian;
  std::map<std::string, std::pair<double, double>> sums;
  double between = 0.0;
  double total = 0.0;
  for (Index c = 0; c < outcomes.cols(); ++c) {
    working.outcome = outcomes.col(c);
    const Vector residuals = working.outcome - baseline_predictor(working, working, squares);
    sums.clear();
    for (Index i = 0; i < working.size(); ++i) {
      auto& [weight, sum] = sums[working.source->sites[working.rows[i]]];
      weight += working.weights[i];
      sum += working.weights[i] * residuals[i];
    }
    for (const auto& [site, sum] : sums) between += sum.second * sum.second / sum.first;
    total += working.weights.dot(residuals.cwiseAbs2());
  }
  const double share = between / total;
  // Without a difference n times the share is about chi-squared. This is its 95% quantile, by
  // Wilson and Hilferty's rule.
  const auto contrasts = static_cast<double>(std::max<Index>(outcomes.cols() - 1, 1));
  const double freedom = contrasts * static_cast<double>(sums.size() - 1);
  const double variance = 2.0 / (9.0 * freedom);
  const double critical = freedom * std::pow(1.0 - variance + 1.645 * std::sqrt(variance), 3);
  if (!(contrasts * share * static_cast<double>(working.size()) > critical)) return std::nullopt;
  return message(
      "The outcome differs by site (", std::round(100.0 * share),
      "% of its variance), but the site is no covariate. Harmonising takes that part out of "
      "the edges, where the fit cannot find it; add the site to the covariates, and read the "
      "gain over them.");
}

}  // namespace spinnerfit
