#include "cli/scenario_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/cohort_options.hpp"
#include "cli/flags.hpp"
#include "read/cohort_reader.hpp"

namespace spinnerfit::cli {

void ScenarioOptions::declare(CLI::App& app) {
  app_ = &app;
  Flags flags(app, "Simulation");
  flags.value("--n-regions", simulation.n_regions, "By default 60; in Scenario 3, the first 148");
  flags.value("--noise", simulation.noise, "Standard deviation of the outcome's error");
  flags.toggle("--shuffle-regions", simulation.shuffle_regions, "Scatter the blocks' regions");

  const std::size_t before = app.get_options().size();
  real_.missing = io::MissingPolicy::drop_subjects;
  add_unlabelled_cohort_options(app, real_);
  const std::vector<CLI::Option*> all = app.get_options();
  for (std::size_t i = before; i < all.size(); ++i) {
    matrix_flags_.push_back(all[i]->required(false)->group("Matrices of Scenario 3")->get_name());
  }
}

io::Dataset ScenarioOptions::read_real(const std::vector<int>& scenarios, int last,
                                       const CommonOptions& common, Console& console) const {
  for (const int scenario : scenarios) {
    if (scenario < 1 || scenario > last) {
      throw InputError(fmt::format("--scenario is {}, but it must be {}", scenario,
                                   last == 3 ? "1, 2 or 3" : "1, 2, 3 or 4"));
    }
  }
  if (std::count(scenarios.begin(), scenarios.end(), 3) == 0) {
    warn_ignored(*app_, matrix_flags_, "only Scenario 3 reads matrices", console);
    return {};
  }
  if (real_.matrices.paths.empty()) throw InputError("Scenario 3 needs your own --matrices");
  io::Dataset real = io::read_dataset(real_, Family::gaussian, common.threads, console.progress());
  console.warn(real.warnings);
  return real;
}

}  // namespace spinnerfit::cli
