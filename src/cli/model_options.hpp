// The options that say what to fit and how to tune it, shared by the commands.
#pragma once

#include <CLI/CLI.hpp>
#include <string>

#include "cli/command.hpp"
#include "io/dataset.hpp"
#include "io/read_options.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit::cli {

/// Adds the options that suit every method: preprocessing, the default grid, folds and tolerances.
void add_tuning_options(CLI::App& app, Options& options);

/// A cohort and the model to fit to it.
class Analysis {
 public:
  /// Adds the options of the cohort and of the model.
  void declare(CLI::App& app);

  /// Checks the options, then reads the cohort and the weights, and shows the readers' warnings.
  io::Dataset read(const CommonOptions& common, Console& console);

  /// Warns of options without effect. `tuned` says whether anything was left to tune.
  void warn_of_ignored(bool tuned, Console& console) const;

  /// Complete once the cohort has been read.
  Options options;

 private:
  const CLI::App* app_ = nullptr;
  io::CohortOptions cohort_;
  std::string weights_path_;
};

}  // namespace spinnerfit::cli
