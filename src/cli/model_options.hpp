// The options that say what to fit and how to tune it, shared by the commands.
#pragma once

#include <CLI/CLI.hpp>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "cohort/dataset.hpp"
#include "read/read_options.hpp"
#include "spinnerfit/clusters.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit::cli {

/// Adds the flags of these fields of Options.
void add_option_flags(CLI::App& app, Options& options, const std::vector<std::string_view>& names);

/// Adds the options that suit every method: preprocessing, the default grid, folds and tolerances.
void add_tuning_options(CLI::App& app, Options& options);

void add_cluster_options(CLI::App& app, ClusterOptions& options);
void check_cluster_options(const ClusterOptions& options);

/// A cohort and the model to fit to it.
class Analysis {
 public:
  /// Adds the options of the cohort and of the model.
  void declare(CLI::App& app);

  /// Reads the cohort and the weights, and shows the readers' warnings. Check the options first.
  io::Dataset read(const CommonOptions& common, Console& console,
                   const std::vector<Options>& fits = {});

  /// Warns of options without effect. `tuned` says whether anything was left to tune, and `in_use`
  /// names the flags that the command needs for more than tuning.
  void warn_of_ignored(bool tuned, Console& console,
                       const std::vector<std::string>& in_use = {}) const;

  /// For a command that adds to these options, or fills some in before reading.
  io::CohortOptions& cohort() { return cohort_; }

  /// Complete once the cohort has been read.
  Options options;

 private:
  const CLI::App* app_ = nullptr;
  io::CohortOptions cohort_;
  std::string weights_path_;
};

}  // namespace spinnerfit::cli
