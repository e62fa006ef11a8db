#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "model/predict/fit_parts.hpp"
#include "report/drawing/text.hpp"
#include "report/methods_text.hpp"
#include "report/run_reports.hpp"
#include "report/run_text.hpp"
#include "report/test_figures.hpp"

namespace spinnerfit::report {
namespace {

const char* statistic_title(Statistic statistic) {
  constexpr std::array titles{"Scan",
                              "Whole matrix",
                              "NBS",
                              "TFNBS",
                              "Maximum t",
                              "False discovery rate",
                              "Pairs of networks",
                              "The model's clusters"};
  return titles.at(static_cast<std::size_t>(statistic));
}

std::size_t count_significant(const StatisticTest& entry, double alpha) {
  return std::ranges::count_if(entry.subnetworks,
                               [&](const Subnetwork& found) { return found.p_value <= alpha; });
}

std::string direction_sentence(const TestFindings& findings) {
  const io::Dataset& dataset = findings.dataset;
  if (!findings.class_name.empty()) {
    return fmt::format(
        "A positive t means that an edge is higher where {} is {} than in the other subjects. The "
        "p-values are "
        "corrected for all {} classes.",
        dataset.outcome_name, findings.class_name, dataset.classes().size());
  }
  if (!dataset.cohort.events.empty())
    return "A positive t means that an edge is higher in those whose event comes sooner.";
  if (dataset.positive_class.empty()) {
    return fmt::format("A positive t means that an edge rises with {}.", dataset.outcome_name);
  }
  return fmt::format(
      "A positive t means that an edge is higher where {} is {} than where it is {}.",
      dataset.outcome_name, dataset.positive_class, dataset.negative_class);
}

void add_test_overview(Page& page, const TestFindings& findings) {
  const SubnetworkTest& test = findings.test;
  const double alpha = findings.options.alpha;
  page.section("Results");
  Table table{"Each statistic's test that there is no effect.",
              {{"Statistic"},
               {"Factors removed", true},
               {"Corrected p-value", true},
               {fmt::format("Subnetworks at the level {}", number(alpha)), true}}};
  for (const StatisticTest& entry : test.statistics) {
    table.rows.push_back(
        {statistic_title(entry.statistic), std::to_string(entry.factors), number(entry.p_value),
         entry.statistic == Statistic::global ? ""
                                              : std::to_string(count_significant(entry, alpha))});
  }
  page.table(table);
  std::string text = direction_sentence(findings);
  text += fmt::format(" The least possible p-value is {}.",
                      number(1.0 / (findings.options.permutations + 1.0), 2));
  if (test.statistics.size() > 1) {
    text +=
        " Each is corrected within its statistic, and not for the number of statistics, so choose "
        "the one to report beforehand.";
  }
  if (test.factors > 0) {
    text += fmt::format(
        " The factors are the patterns in which the edges vary together most, and hold {} of their "
        "variance.",
        percent(test.factor_share));
  }
  if (findings.options.factors == 0 && !findings.options.variances) {
    text +=
        " Setting the factors to 0 gives the published statistics. It also gives all subjects "
        "equal "
        "weights, which changes the test of the whole matrix too.";
  }
  page.paragraph(text);
  page.hover_matrix(findings.hover_key, findings.t.values, findings.t.layout,
                    findings.t.row_names(), findings.t.column_names());
  page.figure(t_matrix_figure(findings));
}

std::string hub_list(const Connectome& t, const Subnetwork& found) {
  constexpr std::size_t most = 6;
  std::vector<std::string> hubs;
  for (std::size_t k = 0; k < std::min(found.n_hubs, most); ++k) {
    hubs.push_back(fmt::format("{} ({})", t.label(found.regions[k]), found.degrees[k]));
  }
  if (found.n_hubs > most) hubs.push_back(fmt::format("{} more", found.n_hubs - most));
  return hubs.empty() ? "None" : listed(hubs);
}

std::string table_caption(const StatisticTest& entry, std::size_t rows) {
  return fmt::format(
      "{}The effect size is {} the subnetwork's mean standardised edge, given the covariates{}. {} "
      "A hub has at least twice the mean number of edges; its own is in brackets.",
      rows < entry.subnetworks.size()
          ? fmt::format("These are the best {} of {}. ", rows, entry.subnetworks.size())
          : "",
      entry.subnetworks.front().cohens_d ? "Cohen's d for"
                                         : "the outcome's partial correlation with",
      entry.factors > 0 ? ". The plain one leaves the factors in" : "",
      entry.statistic != Statistic::clusters
          ? "The same data selected the edges, so it is optimistic: expect less in new subjects."
          : "It is not inflated, provided that the model saw none of these subjects.");
}

Table subnetwork_table(const TestFindings& findings, const StatisticTest& entry,
                       std::size_t earlier) {
  constexpr std::size_t most_rows = 30;
  const std::size_t rows = std::min(entry.subnetworks.size(), most_rows);
  const bool selected = entry.statistic != Statistic::clusters;
  const Subnetwork& first = entry.subnetworks.front();
  const char effect = first.cohens_d ? 'd' : 'r';
  Table table{table_caption(entry, rows),
              {{"Subnetwork"},
               {has_relative_signs(entry) ? "Sign beyond the factors" : "Sign", true},
               {"Regions", true},
               {"Edges", true},
               {"Score", true},
               {entry.statistic == Statistic::fdr ? "q" : "p", true}}};
  const char* caution = selected ? " (optimistic)" : "";
  if (first.plain_correlation) {
    table.columns.push_back(
        {fmt::format("{}{}{}", entry.factors > 0 ? "Plain " : "", effect, caution), true});
  }
  if (entry.factors > 0)
    table.columns.push_back({effect + std::string(" beyond the factors"), true});
  table.columns.push_back({"Hubs"});
  for (std::size_t k = 0; k < rows; ++k) {
    const Subnetwork& found = entry.subnetworks[k];
    const std::string label = found.label.empty() ? ""
                              : selected          ? ": " + found.label
                                                  : ": cluster " + found.label;
    std::vector<std::string>& row = table.rows.emplace_back();
    row = {std::to_string(earlier + k + 1) + label,
           found.sign > 0 ? "Positive" : "Negative",
           std::to_string(found.regions.size()),
           std::to_string(found.edges.size()),
           number(found.score),
           number(found.p_value)};
    if (found.plain_correlation)
      row.push_back(number(found.plain_cohens_d.value_or(*found.plain_correlation), 2));
    if (entry.factors > 0) row.push_back(number(found.cohens_d.value_or(found.correlation), 2));
    row.push_back(hub_list(findings.t, found));
  }
  return table;
}

/// What the removal of factors means for a statistic's findings.
std::string factor_sentences(const StatisticTest& entry, double alpha) {
  const std::string factors = counted(entry.factors, "factor");
  if (has_relative_signs(entry)) {
    return fmt::format(
        "Every p-value, t and sign here is relative to {}. An edge that is negative here may not "
        "fall with the outcome at all: it may only rise less than the factors predict.",
        factors);
  }
  const bool unborne = entry.p_value <= alpha && count_significant(entry, alpha) == 0;
  return fmt::format(
      "The search was beyond {}. A subnetwork is named only if its mean edge has the same sign "
      "with "
      "the factors left in, and its p-value is no smaller than that of this sign.{}",
      factors,
      unborne ? " Here the search found an association, but the edges themselves bear out no "
                "subnetwork of it. A wide effect does that, and nbs or tfnbs may show it."
              : "");
}

/// `earlier` subnetworks belong to the statistics before it.
void add_statistic(Page& page, const TestFindings& findings, const StatisticTest& entry,
                   std::size_t earlier) {
  page.section(statistic_title(entry.statistic));
  const std::size_t significant = count_significant(entry, findings.options.alpha);
  std::string verdict = p_value_text(entry.statistic, entry.p_value) + ".";
  if (entry.statistic != Statistic::global) {
    verdict = fmt::format(
        "{} significant at the level {}{}",
        significant == 0 ? "No subnetwork is"
                         : counted(significant, "subnetwork") + (significant == 1 ? " is" : " are"),
        number(findings.options.alpha),
        significant == 0 && !entry.subnetworks.empty()
            ? ". Those below may be noise, and are no findings."
            : ".");
  }
  page.paragraph(verdict);
  page.paragraph(meaning_of(entry.statistic));
  if (entry.factors > 0) page.paragraph(factor_sentences(entry, findings.options.alpha));
  if (!entry.subnetworks.empty()) page.table(subnetwork_table(findings, entry, earlier));

  constexpr std::size_t most_figures = 8;
  std::size_t drawn = 0;
  for (std::size_t k = 0; k < entry.subnetworks.size() && drawn < most_figures; ++k) {
    const Subnetwork& found = entry.subnetworks[k];
    const bool wanted =
        k < std::max<std::size_t>(significant, 1) || entry.statistic == Statistic::clusters;
    const auto varies = [&](std::size_t edge) { return findings.test.t[edge] != 0.0; };
    if (!wanted || std::ranges::none_of(found.edges, varies)) continue;
    page.figure(subnetwork_figure(findings, entry, found, earlier + k + 1));
    ++drawn;
  }
  if (drawn == 0) page.figure(null_figure(findings, entry));
  if (drawn < significant) {
    page.paragraph(
        fmt::format("The first {} are drawn. subnetwork_edges.tsv has the edges of all.", drawn));
  }
}

}  // namespace

std::vector<Document> run_report(const StoredCohort& stored, const TestOptions& options,
                                 const SubnetworkTest& test) {
  const io::Dataset& dataset = stored.dataset;
  const Layout& layout = dataset.cohort.layout;
  Page page("Subnetworks associated with " + dataset.outcome_name,
            fmt::format("A permutation test of {}",
                        layout.is_symmetric()
                            ? counted(layout.edges(), "edge") + " between " +
                                  counted(layout.rows(), "region")
                            : fmt::format("{} × {} matrices", layout.rows(), layout.cols())));
  page.facts({{"Subjects tested", std::to_string(test.subjects.size())},
              {"Permutations", std::to_string(options.permutations)},
              {"Variances", std::string(name_of(test.variances))},
              {"Degrees of freedom", std::to_string(test.degrees_of_freedom)},
              {"Tail", std::string(name_of(options.tail))},
              {"Connectivity", std::string(name_of(options.fit.connectivity))}});
  page.warnings(test.warnings);
  std::size_t earlier = 0;
  page.for_each_class(dataset.classes(), [&](std::size_t which) {
    const SubnetworkTest& part = result_of_class(test, which);
    const TestFindings findings{dataset,
                                options,
                                part,
                                Connectome(dataset, layout.unpack(part.t)),
                                page.scoped("t"),
                                dataset.classes().empty() ? "" : dataset.classes()[which]};
    add_test_overview(page, findings);
    for (const StatisticTest& entry : part.statistics) {
      add_statistic(page, findings, entry, earlier);
      earlier += entry.subnetworks.size();
    }
  });
  page.section("Methods");
  page.paragraph(run_paragraph(stored, options, test));
  if (options.split || options.clusters) page.paragraph(spinner_citation);
  return std::move(page).finish();
}

}  // namespace spinnerfit::report
