// spinnerfit inspect: what was read, and what looks wrong.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "cli/cohort_options.hpp"
#include "cli/command.hpp"
#include "cli/flags.hpp"
#include "read/cohort_reader.hpp"
#include "read/matrices/missing_edges.hpp"
#include "report/methods_text.hpp"

namespace spinnerfit::cli {
namespace {

std::string describe_numbers(const std::vector<double>& values) {
  double sum = 0.0;
  for (const double value : values) sum += value;
  const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
  return fmt::format("{:.6g} to {:.6g}, mean {:.6g}", *lowest, *highest,
                     sum / static_cast<double>(values.size()));
}

std::string describe_region_list(const std::vector<io::Region>& regions) {
  io::Names names;
  std::set<std::string> networks;
  std::size_t placed = 0;
  for (const io::Region& region : regions) {
    names.push_back(region.name);
    if (!region.network.empty()) networks.insert(region.network);
    if (region.position) ++placed;
  }
  return fmt::format("{}: {}; {} with coordinates; {}", regions.size(), io::listed(names, 3),
                     placed, io::counted(networks.size(), "network"));
}

std::string describe_outcome(const io::Dataset& dataset) {
  const std::vector<double>& outcome = dataset.cohort.outcome;
  if (!dataset.classes().empty()) return dataset.outcome_name + report::outcome_details(dataset);
  if (dataset.positive_class.empty())
    return dataset.outcome_name + ": " + describe_numbers(outcome) +
           report::outcome_details(dataset);
  return fmt::format("{}: {} = 1 ({}), {} = 0 ({})", dataset.outcome_name, dataset.positive_class,
                     std::count(outcome.begin(), outcome.end(), 1.0), dataset.negative_class,
                     std::count(outcome.begin(), outcome.end(), 0.0));
}

/// `next` is the covariate's first coded column, and moves past its last.
std::string describe_covariate(const io::CovariateCoding& coding, const Matrix& coded,
                               std::size_t& next) {
  const auto take_column = [&] {
    std::vector<double> values(coded.rows());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = coded(i, next);
    ++next;
    return values;
  };
  if (coding.levels.empty()) return coding.column + ": numeric, " + describe_numbers(take_column());
  io::Names levels;
  auto reference = static_cast<std::ptrdiff_t>(coded.rows());
  for (std::size_t level = 1; level < coding.levels.size(); ++level) {
    const std::vector<double> values = take_column();
    const auto count = std::count(values.begin(), values.end(), 1.0);
    levels.push_back(fmt::format("{} ({})", coding.levels[level], count));
    reference -= count;
  }
  return fmt::format("{}: categorical, {} against the reference {} ({})", coding.column,
                     io::listed(levels), coding.levels[0], reference);
}

std::string describe_sites(const io::Names& sites) {
  std::map<std::string, std::size_t> counts;
  for (const std::string& site : sites) ++counts[site];
  io::Names entries;
  for (const auto& [site, count] : counts) entries.push_back(fmt::format("{} ({})", site, count));
  return io::listed(entries, 30);
}

void show_line(Console& console, std::string_view heading, const std::string& text) {
  console.print(fmt::format("{:<15}{}", heading, text));
}

void show_matrices(Console& console, const io::Dataset& dataset, std::size_t missing) {
  const Cohort& cohort = dataset.cohort;
  const Layout& layout = cohort.layout;
  const io::EdgeSummary edges = io::summarize_edges(cohort);
  const io::Transform transform = dataset.recipe.transform;
  show_line(console, "Format", dataset.format);
  show_line(console, "Matrices",
            fmt::format("{} x {}, {}, {}", layout.rows(), layout.cols(),
                        layout.is_symmetric() ? "symmetric" : "general",
                        io::counted(layout.edges(), "edge")));
  show_line(console, "Regions", describe_region_list(dataset.regions));
  if (!layout.is_symmetric()) show_line(console, "Columns", describe_region_list(dataset.columns));
  show_line(
      console, "Values",
      fmt::format(
          "{:.6g} to {:.6g}{}; {:.1f}% zero", edges.lowest, edges.highest,
          transform == io::Transform::none ? "" : fmt::format(" after {}", name_of(transform)),
          100.0 * static_cast<double>(edges.zeros) /
              static_cast<double>(cohort.size() * layout.edges())));
  show_line(console, "Missing", io::counted(missing, "value"));
  show_line(console, "Constant", io::counted(edges.constant, "edge"));
  for (std::size_t k = 0; k < cohort.also.size(); ++k) {
    const MatrixSet& set = cohort.also[k];
    const io::EdgeSummary values = io::summarize_edges(set.edges);
    show_line(
        console, "Also",
        fmt::format("{}: {}; {} x {}; {:.6g} to {:.6g}; regions {}", set.name,
                    dataset.also[k].format, set.layout.rows(), set.layout.cols(), values.lowest,
                    values.highest, describe_region_list(dataset.also[k].regions)));
  }
}

void show_subjects(Console& console, const io::Dataset& dataset) {
  const Cohort& cohort = dataset.cohort;
  show_line(console, "Subjects",
            fmt::format("{}: {}", cohort.size(), io::listed(dataset.subjects, 3)));
  show_line(console, "Matched", dataset.matching);
  io::Names left_out;
  for (const io::LeftOut& left : dataset.left_out)
    left_out.push_back(fmt::format("{} ({})", left.subject, left.reason));
  show_line(console, "Left out",
            left_out.empty() ? "nobody"
                             : fmt::format("{}: {}", left_out.size(), io::listed(left_out, 5)));
  if (!cohort.outcome.empty()) show_line(console, "Outcome", describe_outcome(dataset));
  std::size_t next = 0;
  for (const io::CovariateCoding& coding : dataset.recipe.covariates) {
    show_line(console, "Covariate", describe_covariate(coding, cohort.covariates, next));
  }
  if (!cohort.case_weights.empty())
    show_line(console, "Case weights", describe_numbers(cohort.case_weights));
  if (!cohort.offset.empty()) show_line(console, "Offset", describe_numbers(cohort.offset));
  for (const auto& [heading, labels] : {std::pair{"Groups", &cohort.groups},
                                        {"Folds", &cohort.folds},
                                        {"Blocks", &cohort.blocks}}) {
    if (labels->empty()) continue;
    show_line(console, heading, std::to_string(std::set(labels->begin(), labels->end()).size()));
  }
  if (!cohort.strata.empty()) show_line(console, "Strata", describe_sites(cohort.strata));
  if (!cohort.sites.empty()) show_line(console, "Sites", describe_sites(cohort.sites));
}

class InspectCommand : public Command {
 public:
  void declare(CLI::App& app) override {
    add_cohort_options(app, options_, Outcome::optional);
    add_blocks_option(app, options_);
    Flags(app, "Subjects").value("--family", family_, "How to read the outcome");
  }

  Exit run(Console& console) override {
    // Missing edges stop a fit, but here they are part of what there is to see.
    const bool fit_would_stop = options_.missing == io::MissingPolicy::error;
    options_.matrices.same_regions = fit_would_stop;
    if (fit_would_stop) options_.missing = io::MissingPolicy::mean;
    io::Dataset dataset = io::read_dataset(options_, family_, common.threads, console.progress());
    const std::size_t missing = io::count_missing_edges(dataset.cohort).total;
    if (fit_would_stop && missing > 0) {
      dataset.warnings.emplace_back(
          "A fit will stop at the missing values unless --missing is mean, drop-subjects or "
          "drop-regions.");
    }
    show_matrices(console, dataset, missing);
    show_subjects(console, dataset);
    console.warn(dataset.warnings);
    return Exit::done;
  }

 private:
  io::CohortOptions options_;
  Family family_ = Family::gaussian;
};

const Registration inspect_registration(30, "inspect", "Show what was read, and what looks wrong",
                                        make<InspectCommand>);

}  // namespace
}  // namespace spinnerfit::cli
