// An account of a test of subnetworks, for the methods section of a paper.
#include <fmt/format.h>

#include <algorithm>

#include "model/methods/method.hpp"
#include "report/drawing/text.hpp"
#include "report/fit_tables.hpp"
#include "report/methods_text.hpp"
#include "report/run_text.hpp"

namespace spinnerfit::report {
namespace {

std::string association_sentence(const io::Dataset& dataset, const SubnetworkTest& test) {
  const Layout& layout = dataset.cohort.layout;
  const std::vector<std::string> covariates = covariate_labels(dataset.cohort);
  return fmt::format(
      "We tested the association of {}{} with the {} of {}{}, using spinnerfit {}. ",
      dataset.outcome_name, outcome_details(dataset),
      layout.is_symmetric()
          ? fmt::format("connectivity matrices ({}, {})", counted(layout.rows(), "region"),
                        counted(layout.edges(), "edge"))
          : fmt::format("{} × {} matrices", layout.rows(), layout.cols()),
      counted(test.subjects.size(), "subject"),
      covariates.empty() ? "" : ", adjusting for " + listed(covariates), SPINNERFIT_VERSION);
}

std::string tested_edges_sentences(const StoredCohort& stored, const Options& options) {
  std::string text = step_sentences(stored.dataset.cohort, options, "tested subjects");
  if (stored.has_missing_edges) {
    text += options.draws_version < 4
                ? "A missing edge took its mean. "
                : "A missing edge took the value that the covariates predicted for it. ";
  }
  if (!stored.dataset.cohort.offset.empty())
    text += "A known offset was subtracted from the outcome. ";
  return text;
}

std::string cluster_source_sentence(const Cohort& cohort, const TestOptions& options,
                                    const SubnetworkTest& test) {
  if (options.clusters) {
    return fmt::format("A model that was fitted beforehand gave {}. ",
                       counted(test.clusters.size(), "cluster"));
  }
  if (!options.split) return "";
  return fmt::format(
      "A model ({}) was fitted to a random {} of the {}, who took no part in the test, and gave "
      "{}. ",
      rules_of(options.fit.method).title, percent(*options.split),
      cohort.groups.empty() ? "cohort's " + counted(cohort.size(), "subject")
                            : "groups of subjects",
      counted(test.clusters.size(), "cluster"));
}

std::string factors_sentence(const TestOptions& options, const SubnetworkTest& test) {
  std::vector<std::string> names;
  bool confirms = false;
  for (const StatisticTest& entry : test.statistics) {
    if (entry.factors == 0) continue;
    names.emplace_back(name_of(entry.statistic));
    confirms |= entry.statistic == Statistic::scan && !test.plain_t.empty();
  }
  if (names.empty()) return "";
  return fmt::format(
      "For {}, the model also included {} of the edges ({} of their variance{}). {}", listed(names),
      counted(test.factors, "leading principal component"), percent(test.factor_share),
      options.factors ? "" : "; the number was chosen without the outcome",
      confirms ? "A subnetwork of the scan was significant only if its mean edge was so too, with "
                 "the same sign, in the model without the components. "
               : "Signs are relative to these components. ");
}

std::string tail_sentence(const TestOptions& options) {
  const auto has_tail = [](Statistic statistic) {
    return statistic != Statistic::global && statistic != Statistic::clusters;
  };
  if (std::ranges::none_of(statistics_of(options), has_tail)) return "";
  if (options.tail == Tail::both) return "The search covered effects of both signs. ";
  return fmt::format("The search was for {} effects only. ", name_of(options.tail));
}

}  // namespace

std::string run_paragraph(const StoredCohort& stored, const TestOptions& options,
                          const SubnetworkTest& test) {
  std::string text = association_sentence(stored.dataset, test) +
                     tested_edges_sentences(stored, options.fit) +
                     cluster_source_sentence(stored.dataset.cohort, options, test);
  text += fmt::format("Each edge's t came from a linear model with {} degrees of freedom. ",
                      test.degrees_of_freedom) +
          factors_sentence(options, test) + tail_sentence(options);
  for (const StatisticTest& entry : test.statistics)
    text += method_of(entry.statistic, options) + ' ';
  return text +
         fmt::format(
             "{} A p-value was one plus the number of permutations that scored at least as high, "
             "over one plus their number (seed {}), and the level was {}.{}",
             test.scheme, options.fit.seed, number(options.alpha),
             test.statistics.size() > 1 ? " We did not correct for the number of statistics." : "");
}

}  // namespace spinnerfit::report
