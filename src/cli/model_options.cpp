#include "cli/model_options.hpp"

#include <fmt/core.h>

#include "cli/cohort_options.hpp"
#include "cli/flags.hpp"
#include "cli/option_flags.hpp"
#include "model/methods/method.hpp"
#include "model/training/memory.hpp"
#include "read/cohort_reader.hpp"

namespace spinnerfit::cli {

void add_option_flags(CLI::App& app, Options& options, const std::vector<std::string_view>& names) {
  for (const std::string_view name : names) add_option_flag(app, option_named(name), options);
}

void add_tuning_options(CLI::App& app, Options& options) {
  add_option_flags(app, options,
                   {"standardize", "intercept", "folds", "grid_size", "grid_ratio", "rule",
                    "solver", "tolerance", "cv_tolerance", "max_iterations"});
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
  for (const OptionField& field : option_fields()) {
    if (!field.flag.empty()) add_option_flag(app, field, options);
  }
  Flags(app, "Model").path("--weights", weights_path_, "MATRIX", option_named("weights").help);
}

io::Dataset Analysis::read(const CommonOptions& common, Console& console,
                           const std::vector<Options>& fits) {
  io::CohortOptions cohort = cohort_;
  const auto memory_for_fits = [&](std::size_t subjects, const Layout& layout) {
    double most = 0.0;
    for (const Options& fit : fits)
      most = std::max(most, memory_for_fit(subjects, layout, fit, !cohort_.sites.empty()));
    return most;
  };
  if (!fits.empty()) cohort.matrices.memory_for_work = memory_for_fits;
  options.seed = common.seed;
  options.threads = common.threads;
  io::Dataset dataset =
      io::read_dataset(cohort, options.family, common.threads, console.progress());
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
  const MethodRules& method = rules_of(options.method);
  if (!method.has_penalty())
    ignored({"--tol", "--max-iterations"},
            fmt::format("{} has no penalised problem to solve", method.name));
  if (options.connectivity != Connectivity::tangent)
    ignored({"--reference"}, "--connectivity is not tangent");
  if (!weights_path_.empty() && options.lambda_l1 == 0.0) {
    ignored({"--weights"}, "--lambda-l1 is 0");
  }
  if (!tuned) {
    ignored({"--folds", "--fold-column", "--groups", "--grid-size", "--grid-ratio", "--rule",
             "--measure", "--cv-tol", "--search"},
            "no penalty is left to tune");
    return;
  }
  if (!cohort_.fold_column.empty()) ignored({"--folds"}, "--fold-column gives the folds");
  const bool nuclear_given = options.lambda_nuclear || !options.grid_nuclear.empty();
  const bool l1_given = options.lambda_l1 || !options.grid_l1.empty();
  if (!method.has_penalty()) {
    ignored({"--grid-size", "--grid-ratio", "--cv-tol", "--search"},
            fmt::format("{} has no penalty to tune", method.name));
    if (!leaves_tuning(options))
      ignored({"--rule"}, fmt::format("{} has no penalty to tune", method.name));
  } else if ((nuclear_given || !method.nuclear) && (l1_given || !method.l1) && !method.ridge &&
             method.reweight == nullptr) {
    ignored({"--grid-size", "--grid-ratio"}, "the values to try are given");
  }
}

}  // namespace spinnerfit::cli
