#include "analysis/test/test_notes.hpp"

#include <cmath>

#include "analysis/test/test_options.hpp"
#include "cohort/message.hpp"

namespace spinnerfit {
namespace {

std::string in_percent(double share) { return message(std::round(1000.0 * share) / 10.0, "%"); }

std::string variance_warning(const TestFacts& facts) {
  const double ratio = facts.variance_ratio;
  const std::string finding = message(
      "The edges have unequal variances: among the subjects who weigh most in the test, such as "
      "the smaller class, ",
      ratio == 1.0                   ? "they are missing more or less often than overall. "
      : std::abs(ratio - 1.0) < 0.05 ? "some vary more than overall. "
                                     : message("they vary ", std::round(100.0 * ratio) / 100.0,
                                               " times as much as overall. "));
  if (facts.flips != Flips::none)
    return finding + "Random signs, which allow for that, were used in place of permutations.";
  return finding + "With a pooled variance the p-values may then be too " +
         (ratio > 0.95 ? "small" : "large") + "; set variances to unequal.";
}

std::string describe_flips(const TestFacts& facts, const TestOptions& options) {
  const char* reason = facts.flips == Flips::variances
                           ? "Since the edges' variances differed with the outcome"
                       : facts.flips == Flips::sizes
                           ? "Since the groups differed in size, each had the same total weight"
                           : "So that each group or block could have a slope of its own";
  return message(reason, facts.flips == Flips::sizes ? ". The" : ", the",
                 " outcome's residuals were given random signs ", options.permutations, " times",
                 facts.flipped_units == 0
                     ? ""
                     : message(", one for each of ", facts.flipped_units, " groups or blocks"),
                 ", and adjusted anew each time.",
                 facts.blocks ? " The blocks' means were removed." : "");
}

std::string describe_permutations(const TestFacts& facts, const TestOptions& options) {
  return message(
      facts.covariates ? "The outcome's residuals, given the covariates, were" : "The outcome was",
      " permuted ", options.permutations, " times",
      facts.groups ? ", between whole groups of equal size and within each group" : "",
      facts.blocks ? ", within blocks, whose means were removed" : "",
      facts.covariates ? ", and adjusted anew each time (Smith's scheme, in Winkler et al., 2014)."
                       : ".",
      facts.unmatched_share == 0.0
          ? ""
          : message(" Groups without another of their size, which held ",
                    in_percent(facts.unmatched_share), " of the subjects, stayed in place."));
}

std::string describe_weights(const TestFacts& facts, const TestOptions& options) {
  if (variances_of(options) == Variances::equal)
    return facts.flips == Flips::sizes ? "" : " All subjects had equal weights.";
  const char* by_variance =
      "each subject was weighted by the inverse of its edges' residual variance.";
  if (facts.first_rules) return message(" Throughout, ", by_variance);
  const bool weighted = factors_of(options) != 0 || asks_for(options, Statistic::global);
  return weighted ? message(" For the whole matrix, and beyond any factors, ", by_variance) : "";
}

}  // namespace

std::string describe_scheme(const TestFacts& facts, const TestOptions& options) {
  return (facts.flips == Flips::none ? describe_permutations(facts, options)
                                     : describe_flips(facts, options)) +
         describe_weights(facts, options);
}

std::vector<std::string> test_warnings(const TestFacts& facts, const TestOptions& options,
                                       const SubnetworkTest& test) {
  std::vector<std::string> warnings;
  if (facts.first_rules) {
    warnings.emplace_back(
        "This run began with rules that can give wrong signs and, with missing edges, repeated "
        "visits or unequal groups, p-values that are too small. Start it anew before you report "
        "it.");
  }
  if (1.0 / (options.permutations + 1.0) > options.alpha) {
    warnings.push_back(message("With ", options.permutations, " permutations no p-value can reach ",
                               options.alpha, "."));
  }
  if (facts.unmoved_share >= 0.01) {
    warnings.push_back(message("The design allows few permutations: about ",
                               in_percent(facts.unmoved_share),
                               " of them leave the outcome as it is, so no p-value can be small."));
  }
  if (facts.variance_ratio != 1.0 || facts.uneven_gaps) warnings.push_back(variance_warning(facts));
  if (facts.outcome_in_factors > 0.0) {
    warnings.push_back(message(
        "The factors that were removed explain ", in_percent(facts.outcome_in_factors),
        " of the outcome's variance, which is more than chance. A search beyond them misses that "
        "part of the association; set factors to 0 to see the whole of it."));
  }
  if (facts.constant_edges > 0) {
    warnings.push_back(message(facts.constant_edges, " of ", test.t.size(),
                               " edges do not vary, given the covariates, and have a t of 0."));
  }
  if (facts.missing_share > 0.01) {
    warnings.push_back(message(
        in_percent(facts.missing_share), " of the edges' values are missing, and took ",
        facts.first_rules ? "their edge's mean." : "the value that the covariates predict."));
  }
  if (asks_for(options, Statistic::clusters) && test.clusters.empty()) {
    warnings.emplace_back("The model has no clusters to test.");
  }
  return warnings;
}

}  // namespace spinnerfit
