#include "cli/run_printing.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cohort/names.hpp"
#include "model/predict/fit_parts.hpp"
#include "store/fit_tables.hpp"

namespace spinnerfit::cli {
namespace {

void print_differences(const Evaluation& evaluation, Console& console) {
  console.print(fmt::format("Paired differences in {}; comparisons.tsv has every score's",
                            evaluation.methods.front().scores.front().metric));
  for (const MethodEvaluation& method : evaluation.methods) {
    const std::vector<Estimate>& differences = method.scores.front().differences;
    for (std::size_t other = 0; other < differences.size(); ++other) {
      const Estimate& gain = differences[other];
      console.print(fmt::format(
          "{:<31}{:>+10.3g}{:>24}", method.method + " - " + evaluation.methods[other].method,
          gain.value, fmt::format("{:.3g} to {:.3g}", gain.lower, gain.upper)));
    }
  }
}

std::string shown_p_value(Statistic statistic, double p_value) {
  return fmt::format("{} = {:.3g}", statistic == Statistic::fdr ? 'q' : 'p', p_value);
}

std::string subnetwork_line(const io::Dataset& dataset, Statistic statistic, std::size_t number,
                            const Subnetwork& found) {
  const Layout& layout = dataset.cohort.layout;
  io::Names names;
  for (const std::size_t node : found.regions) {
    const char* axis = layout.is_symmetric() ? "" : node < layout.rows() ? "row " : "column ";
    names.push_back(axis + io::member_region(dataset, node).name);
  }
  return fmt::format(
      "{:11}subnetwork {}, {}: {}{}; regions {}", "", number,
      shown_p_value(statistic, found.p_value),
      io::counted(found.edges.size(), found.sign > 0 ? "positive edge" : "negative edge"),
      found.plain_correlation ? fmt::format(", plain {} = {:.2g}", found.plain_cohens_d ? 'd' : 'r',
                                            found.plain_cohens_d.value_or(*found.plain_correlation))
                              : "",
      io::listed(names, 4));
}

void print_recurrences(const io::Dataset& dataset, const Stability& stability, Console& console) {
  const std::vector<double> frequencies = dataset.cohort.layout.pack(stability.frequency);
  const auto reaching = [&](double least) {
    return std::count_if(frequencies.begin(), frequencies.end(),
                         [&](double frequency) { return frequency >= least; });
  };
  console.print(fmt::format("Edges      of {}, {} are selected in at least 90% and {} in half",
                            frequencies.size(), reaching(0.9), reaching(0.5)));
  for (std::size_t i = 0; i < std::min<std::size_t>(stability.clusters.size(), 9); ++i) {
    const Cluster& cluster = stability.clusters[i].cluster;
    console.print(fmt::format("Cluster {}  {}, {} regions led by {}: recurs in {:.0f}%", i + 1,
                              cluster.sign > 0 ? "positive" : "negative", cluster.members.size(),
                              io::member_region(dataset, cluster.members.front()).name,
                              100.0 * stability.clusters[i].frequency));
  }
}

/// `earlier` counts the subnetworks of earlier statistics and classes.
void print_statistics(const io::Dataset& dataset, const TestOptions& options,
                      const SubnetworkTest& test, std::size_t& earlier, Console& console) {
  for (const StatisticTest& entry : test.statistics) {
    const auto significant = static_cast<std::size_t>(std::ranges::count_if(
        entry.subnetworks,
        [&](const Subnetwork& found) { return found.p_value <= options.alpha; }));
    console.print(fmt::format(
        "{:<11}{}{}{}", name_of(entry.statistic), shown_p_value(entry.statistic, entry.p_value),
        entry.factors > 0 ? " beyond " + io::counted(entry.factors, "factor") : "",
        entry.statistic == Statistic::global
            ? " for the whole matrix"
            : fmt::format(", {} at the level {}", io::counted(significant, "subnetwork"),
                          options.alpha)));
    constexpr std::size_t most = 5;
    for (std::size_t k = 0; k < std::min(significant, most); ++k) {
      console.print(
          subnetwork_line(dataset, entry.statistic, earlier + k + 1, entry.subnetworks[k]));
    }
    earlier += entry.subnetworks.size();
  }
}

}  // namespace

void print_run(const io::Dataset& dataset, const EvaluationOptions& options,
               const Evaluation& evaluation, Console& console) {
  console.print(fmt::format("Held-out scores for {} in {} subjects", dataset.outcome_name,
                            dataset.cohort.size()));
  const bool tested = evaluation.methods.back().scores.front().p_value.has_value();
  console.print(fmt::format("{:<13}{:<18}{:>10}{:>24}{}", "method", "metric", "value",
                            "95% interval", tested ? "   p_value" : ""));
  for (const MethodEvaluation& method : evaluation.methods) {
    for (const MetricScore& entry : method.scores) {
      const Estimate& score = entry.score;
      console.print(fmt::format("{:<13}{:<18}{:>10.3g}{:>24}{}", method.method, entry.metric,
                                score.value,
                                fmt::format("{:.3g} to {:.3g}", score.lower, score.upper),
                                entry.p_value ? fmt::format("{:>10.3g}", *entry.p_value) : ""));
    }
  }
  print_differences(evaluation, console);
  const std::size_t drawn = evaluation.methods.back().scores.front().permuted.size();
  if (std::cmp_less(drawn, options.permutations))
    console.print(
        fmt::format("Stopped    after {} of {} permutations, since no p-value could be small",
                    drawn, options.permutations));
}

void print_run(const io::Dataset& dataset, const StabilityOptions& /*options*/,
               const Stability& stability, Console& console) {
  console.print(fmt::format("Resamples  {}, drawn from {} subjects, for {}",
                            stability.fits.size() - 1, dataset.cohort.size(),
                            dataset.outcome_name));
  for (std::size_t which = 0; which < std::max<std::size_t>(dataset.classes().size(), 1); ++which) {
    if (!dataset.classes().empty()) console.print("Class      " + dataset.classes()[which]);
    print_recurrences(dataset, result_of_class(stability, which), console);
  }
}

void print_run(const io::Dataset& dataset, const TestOptions& options, const SubnetworkTest& test,
               Console& console) {
  const std::string classes =
      dataset.positive_class.empty()
          ? (dataset.cohort.events.empty() ? "" : " (positive is higher with the hazard)")
          : fmt::format(" (positive is higher in {} than in {})", dataset.positive_class,
                        dataset.negative_class);
  console.print(fmt::format("Test       {}{} in {} subjects, {}", dataset.outcome_name, classes,
                            test.subjects.size(),
                            io::counted(options.permutations, "permutation")));
  std::size_t earlier = 0;
  for (std::size_t which = 0; which < std::max<std::size_t>(dataset.classes().size(), 1); ++which) {
    if (!dataset.classes().empty())
      console.print("Class      " + dataset.classes()[which] + " against the rest");
    print_statistics(dataset, options, result_of_class(test, which), earlier, console);
  }
}

}  // namespace spinnerfit::cli
