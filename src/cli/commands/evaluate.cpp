#include "spinnerfit/evaluate.hpp"

#include <utility>

#include "analysis/task_options.hpp"
#include "cli/command.hpp"
#include "cli/model_options.hpp"
#include "cli/task_runner.hpp"

namespace spinnerfit::cli {
namespace {

class EvaluateCommand : public Command {
 public:
  void declare(CLI::App& app) override {
    app_ = &app;
    analysis_.options.tolerance = options_.tolerance;
    analysis_.declare(app);
    Flags flags(app, "Evaluation");
    flags.list("--methods", options_.methods, "Several methods, compared on the same folds")
        ->excludes("--method");
    flags.value("--outer-folds", options_.outer_folds, "By default as many as --folds");
    flags.value("--repeats", options_.repeats, "How often the outer folds are drawn");
    flags.value("--permutations", options_.permutations,
                "Test whether the matrices add to the covariates");
    flags.value("--stop-after", options_.stop_after,
                "Stop once so many permutations have done as well as the data");
    runner_.declare(app);
  }

  Exit run(Console& console) override {
    if (options_.methods.size() == 1) analysis_.options.method = options_.methods.front();
    options_.tolerance = analysis_.options.tolerance;
    options_.fit = analysis_.options;
    const std::vector<Options> methods = options_by_method(options_);
    runner_.open("evaluate", console);
    io::Dataset dataset = analysis_.read(common, console, methods);
    options_.fit = analysis_.options;

    if (!dataset.cohort.folds.empty()) {
      warn_ignored(*app_, {"--outer-folds"}, "--fold-column gives the outer folds", console);
    }
    if (methods.size() == 1) {
      analysis_.warn_of_ignored(cross_validates(methods.front()), console,
                                {"--folds", "--fold-column", "--groups"});
    }
    return runner_.run(options_, std::move(dataset), common, console);
  }

 private:
  const CLI::App* app_ = nullptr;
  Analysis analysis_;
  EvaluationOptions options_;
  TaskRunner runner_;
};

const Registration evaluate_registration(
    40, "evaluate", "Score methods by nested cross-validation, and test them by permutation",
    make<EvaluateCommand>);

}  // namespace
}  // namespace spinnerfit::cli
