#include "spinnerfit/fit.hpp"

#include <filesystem>

#include "cli/command.hpp"
#include "cli/fit_summary.hpp"
#include "cli/flags.hpp"
#include "cli/model_options.hpp"
#include "read/bytes/mapped_file.hpp"
#include "report/report.hpp"
#include "store/fit_tables.hpp"
#include "store/model_file.hpp"
#include "store/summary.hpp"

namespace spinnerfit::cli {
namespace {

class FitCommand : public Command {
 public:
  void declare(CLI::App& app) override {
    analysis_.declare(app);
    add_output_options(app, out_, "DIR");
    add_cluster_options(app, clustering_);
    Flags flags(app, "Results");
    flags.value("--rank", rank_, "Also write the best approximation of this rank");
  }

  Exit run(Console& console) override {
    check_options();
    const io::OutputFolder folder(out_.path, "fit", out_.force,
                                  {"summary.json", "model.json", "report.html", "coefficients.tsv",
                                   "edges.tsv", "clusters.tsv", "fitted.tsv", "cv.tsv"});
    const io::Dataset dataset = analysis_.read(common, console, {analysis_.options});
    Options& options = analysis_.options;
    options.progress = console.progress();
    const Fit result = fit(dataset.cohort, options);
    io::require_unchanged_files();
    analysis_.warn_of_ignored(result.tuning.has_value(), console);
    console.warn(result.warnings);

    const std::vector<Cluster> clusters = find_clusters(result, clustering_);
    folder.commit(result_files(dataset, result, clusters));
    print_fit(dataset, options, result, console);
    print_clusters(dataset, result, clusters, console);
    console.print("Report     " + (std::filesystem::path(out_.path) / "report.html").string());
    return result.status == Status::converged ? Exit::done : Exit::not_converged;
  }

 private:
  void check_options() const {
    validate(analysis_.options);
    check_cluster_options(clustering_);
    if (rank_ == 0U) throw InputError("--rank is 0, but it must be at least 1");
  }

  [[nodiscard]] std::vector<io::OutputFile> result_files(
      const io::Dataset& dataset, const Fit& result, const std::vector<Cluster>& clusters) const {
    const Options& options = analysis_.options;
    std::vector<io::OutputFile> files =
        io::fit_tables(dataset, options.method, result, clusters, rank_);
    for (report::Document& document : report::fit_report(dataset, options, result, clusters)) {
      files.push_back({document.path, std::move(document.content)});
    }
    files.push_back({"model.json", io::format_model({result.model, dataset.recipe})});
    files.push_back({"summary.json",
                     io::fit_summary(dataset, options, result, clusters.size(), common.arguments)});
    return files;
  }

  Analysis analysis_;
  OutputOptions out_;
  ClusterOptions clustering_;
  std::optional<std::size_t> rank_;
};

const Registration fit_registration(10, "fit", "Tune the penalties, fit, and write a report",
                                    make<FitCommand>);

}  // namespace
}  // namespace spinnerfit::cli
