// The options that `simulate` and `study` share.
#pragma once

#include <CLI/CLI.hpp>
#include <vector>

#include "cli/command.hpp"
#include "cohort/dataset.hpp"
#include "read/read_options.hpp"
#include "spinnerfit/simulate.hpp"

namespace spinnerfit::cli {

class ScenarioOptions {
 public:
  /// Adds all but the scenario, the signal and the number of subjects, which a study varies.
  void declare(CLI::App& app);

  /// Checks that the scenarios are from 1 to `last` and, if one is 3, reads the matrices that it
  /// needs.
  io::Dataset read_real(const std::vector<int>& scenarios, int last, const CommonOptions& common,
                        Console& console) const;

  SimulationOptions simulation;

 private:
  const CLI::App* app_ = nullptr;
  io::CohortOptions real_;
  std::vector<std::string> matrix_flags_;
};

}  // namespace spinnerfit::cli
