#include "spinnerfit/stability.hpp"

#include <utility>

#include "analysis/task_options.hpp"
#include "cli/command.hpp"
#include "cli/model_options.hpp"
#include "cli/task_runner.hpp"

namespace spinnerfit::cli {
namespace {

class StabilityCommand : public Command {
 public:
  void declare(CLI::App& app) override {
    analysis_.options.tolerance = options_.tolerance;
    analysis_.declare(app);
    Flags flags(app, "Stability");
    flags.value("--resamples", options_.resamples, "Number of resamples");
    flags.value("--fraction", options_.fraction, "Share of the subjects, or groups, in each");
    flags
        .toggle("--bootstrap", options_.bootstrap, "Draw with replacement, in place of subsamples")
        ->excludes("--fraction");
    flags.value("--threshold", options_.threshold,
                "A selected edge's least size, as a share of the largest");
    flags.value("--max-edges", options_.max_edges,
                "Most edges that a fit selects; by default 5 for each region");
    runner_.declare(app);
    add_cluster_options(app, options_.clusters);
  }

  Exit run(Console& console) override {
    check_cluster_options(options_.clusters);
    options_.tolerance = analysis_.options.tolerance;
    options_.fit = analysis_.options;
    const bool tuned = cross_validates(whole_cohort_options(options_));
    runner_.open("stability", console);
    io::Dataset dataset = analysis_.read(common, console, {analysis_.options});
    options_.fit = analysis_.options;
    analysis_.warn_of_ignored(tuned, console, {"--groups"});
    return runner_.run(options_, std::move(dataset), common, console);
  }

 private:
  Analysis analysis_;
  StabilityOptions options_;
  TaskRunner runner_;
};

const Registration stability_registration(
    50, "stability", "Refit on resamples, and count how often edges and clusters recur",
    make<StabilityCommand>);

}  // namespace
}  // namespace spinnerfit::cli
