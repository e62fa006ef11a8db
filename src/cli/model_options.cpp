#include "cli/model_options.hpp"

#include <fmt/core.h>

#include "cli/cohort_options.hpp"
#include "cli/flags.hpp"
#include "io/cohort_reader.hpp"

namespace spinnerfit::cli {

void add_tuning_options(CLI::App& app, Options& options) {
  Flags model(app, "Model");
  model.toggle("--no-standardize", options.standardize, "Penalise edges in their own units");
  model.toggle("--no-intercept", options.intercept, "Fit no intercept, and do not centre edges");

  Flags tuning(app, "Tuning");
  tuning.value("--folds", options.folds, "Number of random folds");
  tuning.value("--grid-size", options.grid_size, "Values on each default axis, zero included");
  tuning.value("--grid-ratio", options.grid_ratio, "Smallest positive value over the largest");
  tuning.value("--rule", options.rule, "min, or one-se: the simplest within a standard error");

  Flags solver(app, "Solver");
  solver.value("--solver", options.solver, "fast, or paper: the published ADMM, for reference");
  solver.value("--tol", options.tolerance, "Relative duality gap of the final fit");
  solver.value("--cv-tol", options.cv_tolerance, "Gap of every cell; the best go further");
  solver.value("--max-iterations", options.max_iterations, "Limit for one convex problem");
}

void add_cluster_options(CLI::App& app, ClusterOptions& options) {
  Flags flags(app, "Results");
  flags.value("--clusters", options.count, "Number of clusters; by default from the data");
  flags.value("--cluster-threshold", options.threshold,
              "A member's least loading, as a share of the largest");
}

void check_cluster_options(const ClusterOptions& options) {
  if (options.count == 0U) throw InputError("--clusters is 0, but it must be at least 1");
  const double threshold = options.threshold.value_or(1.0);
  if (!(threshold > 0.0 && threshold <= 1.0)) {
    throw InputError(
        fmt::format("--cluster-threshold is {}, but it must be above 0 and at most 1", threshold));
  }
}

void Analysis::declare(CLI::App& app) {
  app_ = &app;
  add_cohort_options(app, cohort_);
  Flags model(app, "Model");
  model.value("--method", options.method,
              "spinner, adaptive, lasso, nuclear, ridge, elastic-net or cpm");
  model.value("--family", options.family, "gaussian, binomial or poisson");
  model.value("--lambda-nuclear", options.lambda_nuclear, "Low-rank penalty; tuned if not given");
  model.value("--lambda-l1", options.lambda_l1, "Sparsity penalty; tuned if not given");
  model.value("--lambda-ridge", options.lambda_ridge, "For ridge and elastic-net; likewise");
  model.path("--weights", weights_path_, "MATRIX", "Non-negative weights of the l1 penalty");
  add_tuning_options(app, options);

  Flags tuning(app, "Tuning");
  tuning.value("--measure", options.measure, "deviance (squared error if gaussian), or auc");
  tuning.list("--grid-nuclear", options.grid_nuclear, "Nuclear penalties to try");
  tuning.list("--grid-l1", options.grid_l1, "l1 penalties to try");
}

io::Dataset Analysis::read(const CommonOptions& common, Console& console) {
  options.seed = common.seed;
  options.threads = common.threads;
  io::Dataset dataset =
      io::read_dataset(cohort_, options.family, common.threads, console.progress());
  console.warn(dataset.warnings);
  if (!weights_path_.empty()) {
    options.weights = io::read_aligned_matrix(weights_path_, dataset.recipe);
  }
  return dataset;
}

void Analysis::warn_of_ignored(bool tuned, Console& console,
                               const std::vector<std::string>& in_use) const {
  const auto ignored = [&](std::vector<std::string> flags, std::string_view reason) {
    for (const std::string& flag : in_use) std::erase(flags, flag);
    warn_ignored(*app_, flags, reason, console);
  };
  const bool cpm = options.method == Method::cpm;
  if (cpm) ignored({"--tol", "--max-iterations"}, "cpm has no penalised problem to solve");
  if (!weights_path_.empty() && options.lambda_l1 == 0.0) {
    ignored({"--weights"}, "--lambda-l1 is 0");
  }
  if (!tuned) {
    ignored({"--folds", "--fold-column", "--groups", "--grid-size", "--grid-ratio", "--rule",
             "--measure", "--cv-tol"},
            "no penalty is left to tune");
    return;
  }
  if (!cohort_.fold_column.empty()) ignored({"--folds"}, "--fold-column gives the folds");
  const bool nuclear_given = options.lambda_nuclear || !options.grid_nuclear.empty();
  const bool l1_given = options.lambda_l1 || !options.grid_l1.empty();
  if (cpm) {
    ignored({"--grid-size", "--grid-ratio", "--rule", "--cv-tol"}, "cpm has no penalty to tune");
  } else if ((options.method == Method::spinner && nuclear_given && l1_given) ||
             (options.method == Method::nuclear && nuclear_given) ||
             (options.method == Method::lasso && l1_given)) {
    ignored({"--grid-size", "--grid-ratio"}, "the values to try are given");
  }
}

}  // namespace spinnerfit::cli
