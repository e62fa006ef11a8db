#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "cli/cohort_options.hpp"
#include "cli/command.hpp"
#include "cli/model_options.hpp"
#include "cli/task_runner.hpp"
#include "cli/test_model.hpp"
#include "cli/training_subjects.hpp"
#include "cohort/names.hpp"
#include "cohort/refuse.hpp"
#include "model/options/option_table.hpp"
#include "spinnerfit/subnetworks.hpp"

namespace spinnerfit::cli {
namespace {

class TestCommand : public Command {
 public:
  void declare(CLI::App& app) override {
    app_ = &app;
    Flags flags(app, "Test");
    flags.list("--statistics", options_.statistics,
               "scan, global, nbs, tfnbs, max-t, fdr, network, clusters; by default the first two");
    flags.value("--permutations", options_.permutations, "The least p-value is 1 / (N + 1)");
    flags.value("--factors", options_.factors,
                "Leading components to remove; by default some for scan, and none for the others");
    flags.value("--variances", options_.variances,
                "equal or unequal between subjects; --factors 0 gives equal weights by default");
    flags.value("--tail", options_.tail, "both, positive or negative");
    flags.value("--height", options_.height, "The t that the edges of an nbs component exceed");
    flags.toggle("--intensity", options_.intensity,
                 "Score an nbs component by its sum of t - height");
    flags.value("--alpha", options_.alpha, "The level at which subnetworks and edges are called");
    CLI::Option* model = flags.path("--model", model_path_, "DIR",
                                    "Test the clusters of this fit to other subjects");
    flags
        .toggle("--reused-ids", reused_ids_,
                "IDs that the model's cohort had too name other people")
        ->needs(model);
    flags
        .value("--split", options_.split, "Fit to this share of the subjects, and test on the rest")
        ->excludes(model);
    analysis_.declare(app);
    add_blocks_option(app, analysis_.cohort());
    app.get_option("--outcome")->description("What the edges are tested against");
    app.get_option("--groups")->description("Subjects with one label are permuted as a whole");
    runner_.declare(app);
    add_cluster_options(app, options_.split_clusters);
    app.footer(
        "The options of the model, tuning and solver, but for --family, serve only --split.");
  }

  Exit run(Console& console) override {
    check_cluster_options(options_.split_clusters);
    std::optional<io::FitFolder> fit;
    if (!model_path_.empty()) {
      fit = io::read_fit_folder(model_path_);
      if (fit->clusters.empty()) io::refuse("the model '{}' has no clusters to test", model_path_);
      default_to_model(*fit, *app_, analysis_.cohort(), analysis_.options);
      std::erase(analysis_.cohort().covariates, "");
    }
    validate(analysis_.options);
    runner_.open("test", console);
    io::Dataset dataset = fit ? read_for_model(*fit, console) : analysis_.read(common, console);
    options_.fit = analysis_.options;
    if (asks_for(Statistic::network)) {
      for (const auto* side : {&dataset.regions, &dataset.columns}) {
        for (const io::Region& region : *side) options_.networks.push_back(region.network);
      }
    }
    warn_of_ignored(console);
    return runner_.run(options_, std::move(dataset), common, console);
  }

 private:
  [[nodiscard]] bool asks_for(Statistic statistic) const {
    return std::ranges::count(statistics_of(options_), statistic) > 0;
  }

  io::Dataset read_for_model(const io::FitFolder& fit, Console& console) {
    const io::Names& covariates = analysis_.cohort().covariates;
    if (!given(*app_, "--covariates") && !covariates.empty()) {
      console.print(
          fmt::format("Covariates {}, as in the model; --covariates names others, or '' none",
                      io::listed(covariates)));
    }
    io::Dataset dataset = analysis_.read(common, console);
    const std::size_t shown = dataset.warnings.size();
    options_.clusters = aligned_clusters(fit, dataset);
    if (!reused_ids_) refuse_training_ids(fit, dataset);
    refuse_training_data(fit, analysis_.cohort(), common.threads, dataset);
    for (const std::string& warning : std::span(dataset.warnings).subspan(shown))
      console.warn(warning);
    return dataset;
  }

  void warn_of_ignored(Console& console) const {
    if (!asks_for(Statistic::nbs)) {
      warn_ignored(*app_, {"--height", "--intensity"}, "nbs is not among the --statistics",
                   console);
    }
    if (!asks_for(Statistic::clusters)) {
      warn_ignored(*app_, {"--model"},
                   "clusters is not among the --statistics; it only sets the defaults", console);
    }
    if (options_.split) return;
    std::vector<std::string> flags{"--weights", "--clusters", "--cluster-threshold",
                                   "--fold-column"};
    for (const OptionField& field : option_fields()) {
      if (!field.flag.empty() && field.group != "Preparation" && field.name != "family")
        flags.emplace_back(field.flag);
    }
    warn_ignored(*app_, flags, "nothing is fitted without --split", console);
  }

  const CLI::App* app_ = nullptr;
  Analysis analysis_;
  TestOptions options_;
  std::string model_path_;
  bool reused_ids_ = false;
  TaskRunner runner_;
};

const Registration test_registration(
    55, "test", "Find subnetworks that go with the outcome, with corrected p-values",
    make<TestCommand>);

}  // namespace
}  // namespace spinnerfit::cli
