#include "cli/run_results.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "cli/run_printing.hpp"
#include "report/run_reports.hpp"
#include "store/runs/run_summary.hpp"
#include "store/runs/run_tables.hpp"

namespace spinnerfit::cli {

std::vector<std::string> result_names(const std::string& command) {
  static const std::map<std::string, std::vector<std::string>> tables{
      {"evaluate",
       {"fits.tsv", "scores.tsv", "comparisons.tsv", "predictions.tsv", "permutations.tsv"}},
      {"stability",
       {"fits.tsv", "edge_stability.tsv", "region_stability.tsv", "cluster_stability.tsv",
        "clusters.tsv"}},
      {"test",
       {"subnetworks.tsv", "subnetwork_edges.tsv", "subnetwork_regions.tsv", "edge_tests.tsv",
        "permutations.tsv"}}};
  std::vector<std::string> names = tables.at(command);
  names.insert(names.end(), {"summary.json", "report.html"});
  return names;
}

io::OutputFolder run_folder(const std::string& path, const std::string& command, bool force) {
  std::vector<std::string> expected = result_names(command);
  // A refusal names the first that it finds, and every command has the last two.
  std::rotate(expected.begin(), expected.end() - 2, expected.end());
  return {path, command, force, expected};
}

Exit write_run_results(io::SavedTasks saved, const io::OutputFolder& folder,
                       const std::string& path, const CommonOptions& common, Console& console) {
  const io::Dataset& dataset = saved.run.dataset;
  const auto write = [&](auto& options) {
    options.fit.threads = common.threads;
    options.fit.progress = console.progress();
    auto summary = summarize(dataset.cohort, options, saved.results);
    console.warn(summary.warnings);
    summary.warnings.insert(summary.warnings.begin(), dataset.warnings.begin(),
                            dataset.warnings.end());

    std::vector<io::OutputFile> files = io::run_tables(dataset, summary);
    for (report::Document& document :
         report::run_report({dataset, saved.run.matrices.has_missing_edges}, options, summary)) {
      files.push_back({document.path, std::move(document.content)});
    }
    files.push_back({"summary.json", io::run_summary(saved.run, summary)});
    folder.commit(std::move(files));
    print_run(dataset, options, summary, console);
    console.print("Report     " + (std::filesystem::path(path) / "report.html").string());
    return summary.status == Status::converged ? Exit::done : Exit::not_converged;
  };
  return std::visit(write, saved.run.options);
}

}  // namespace spinnerfit::cli
