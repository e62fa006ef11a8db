#include "analysis/testing/test_notes.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/testing/test_options.hpp"
#include "analysis/testing/variance_check.hpp"
#include "cohort/message.hpp"

namespace spinnerfit {
namespace {

double share_unmoved(const Exchange& exchange) {
  constexpr int draws = 200;
  const Vector& observed = exchange.observed();
  Random random(1);
  int unmoved = 0;
  for (int draw = 0; draw < draws; ++draw) {
    unmoved += exchange.draw(random).isApprox(observed, 1e-9) ? 1 : 0;
  }
  return static_cast<double>(unmoved) / draws;
}

double outcome_share_in_factors(const TestData& data) {
  const Vector& outcome = data.sample.outcome;
  const Adjustment before(data.nuisance, data.local.adjustment.roots());
  const double share = 1.0 - data.local.adjustment.residual(outcome).squaredNorm() /
                                 before.residual(outcome).squaredNorm();
  const auto free = static_cast<double>(before.degrees_of_freedom() + 1);
  const double expected = static_cast<double>(data.factors.columns.cols()) / free;
  const double deviation = std::sqrt(2.0 * expected * (1.0 - expected) / (free + 2.0));
  return share > expected + 3.0 * deviation + 1e-9 ? share : 0.0;
}

std::string in_percent(double share) { return message(std::round(1000.0 * share) / 10.0, "%"); }

std::string variance_warning(double ratio, Variances variances) {
  const std::string finding = message(
      "The edges have unequal variances: among the subjects who weigh most in the test, such as "
      "the smaller class, ",
      std::abs(ratio - 1.0) < 0.05 ? "some vary more than overall. "
                                   : message("they vary ", std::round(100.0 * ratio) / 100.0,
                                             " times as much as overall. "));
  if (variances == Variances::unequal) {
    return finding +
           "Random signs were therefore used in place of permutations, and the p-values are "
           "approximate: they can be somewhat too small.";
  }
  return finding + "With a pooled variance the p-values may then be too " +
         (ratio > 0.95 ? "small" : "large") + "; set variances to unequal.";
}

}  // namespace

TestFacts test_facts(const TestData& data, const Exchange& exchange) {
  TestFacts facts;
  facts.groups = !data.sample.source->groups.empty();
  facts.blocks = !block_labels(data.sample).empty();
  facts.covariates = data.plain.basis().cols() > 1;
  facts.constant_edges = data.local.t.size() - data.local.varying_edges();
  facts.missing_share = 1.0 - data.present.mean();
  facts.unmoved_share = share_unmoved(exchange);
  facts.variance_ratio = pooled_variance_ratio(data, exchange);
  facts.outcome_in_factors = outcome_share_in_factors(data);
  return facts;
}

bool flips_signs(const TestFacts& facts, const TestOptions& options) {
  return facts.variance_ratio != 1.0 && variances_of(options) == Variances::unequal;
}

std::string describe_scheme(const TestFacts& facts, const TestOptions& options) {
  const char* weights =
      variances_of(options) == Variances::unequal
          ? " Each subject was weighted by the inverse of its edges' residual variance."
          : "";
  if (flips_signs(facts, options)) {
    return message(
        "Since the edges' variances differed with the outcome, its residuals were given random "
        "signs ",
        options.permutations, " times", facts.groups ? ", one for each group" : "",
        ", and adjusted anew each time.", weights);
  }
  return message(
      facts.covariates ? "The outcome's residuals, given the covariates, were" : "The outcome was",
      " permuted ", options.permutations, " times",
      facts.groups ? ", between whole groups of equal size and within each group" : "",
      facts.blocks ? ", within blocks, whose means were removed" : "",
      facts.covariates ? ", and adjusted anew each time (Smith's scheme, in Winkler et al., 2014)."
                       : ".",
      weights);
}

std::vector<std::string> test_warnings(const TestFacts& facts, const TestOptions& options,
                                       const SubnetworkTest& test) {
  std::vector<std::string> warnings;
  if (1.0 / (options.permutations + 1.0) > options.alpha) {
    warnings.push_back(message("With ", options.permutations, " permutations no p-value can reach ",
                               options.alpha, "."));
  }
  if (facts.unmoved_share >= 0.01) {
    warnings.push_back(message("The design allows few permutations: about ",
                               in_percent(facts.unmoved_share),
                               " of them leave the outcome as it is, so no p-value can be small."));
  }
  if (facts.variance_ratio != 1.0) {
    warnings.push_back(variance_warning(facts.variance_ratio, test.variances));
  }
  if (facts.outcome_in_factors > 0.0) {
    warnings.push_back(message(
        "The factors that were removed explain ", in_percent(facts.outcome_in_factors),
        " of the outcome's variance, which is more than chance. The local statistics show only "
        "what lies beyond them, and their p-values can be somewhat too small; set factors to 0 to "
        "see the whole association."));
  }
  if (facts.constant_edges > 0) {
    warnings.push_back(message(facts.constant_edges, " of ", test.t.size(),
                               " edges do not vary, given the covariates, and have a t of 0."));
  }
  if (facts.missing_share > 0.01) {
    warnings.push_back(message(in_percent(facts.missing_share),
                               " of the edges' values are missing, and took their edge's mean."));
  }
  if (asks_for(options, Statistic::clusters) && test.clusters.empty()) {
    warnings.emplace_back("The model has no clusters to test.");
  }
  return warnings;
}

}  // namespace spinnerfit
