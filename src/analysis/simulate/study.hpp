// The paper's simulation study: methods compared on the same cohorts and folds.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "analysis/simulate/interval.hpp"
#include "spinnerfit/fit.hpp"
#include "spinnerfit/simulate.hpp"

namespace spinnerfit {

struct StudySetting {
  int scenario = 1;
  SimulationOptions simulation;
};

/// The paper's settings of a scenario, built on `base`. Lists that are not empty replace its
/// signals and its numbers of subjects.
std::vector<StudySetting> study_settings(int scenario, const SimulationOptions& base,
                                         std::vector<double> signals,
                                         std::vector<std::size_t> subject_counts);

struct Study {
  std::vector<StudySetting> settings;
  std::vector<Method> methods;
  std::size_t replicates = 100;
  /// For every fit, apart from the method. Its seed, threads and progress are the whole study's.
  Options options;
  /// The matrices of Scenario 3.
  Cohort real;
};

/// One method's fit to one replicate.
struct Trial {
  /// Of the cohort and of its folds. It depends on the setting and the replicate's number, but not
  /// on what else the study holds.
  std::uint64_t seed = 0;
  double error = 0.0;
  Penalties penalties;
  Status status = Status::converged;
};

struct MethodResult {
  Method method = Method::spinner;
  std::vector<Trial> trials;
  Interval error;
  /// From the first replicate.
  Matrix estimate;
};

struct SettingResult {
  StudySetting setting;
  std::size_t n_subjects = 0;
  /// Of the first replicate.
  Matrix truth;
  std::vector<MethodResult> methods;
};

std::vector<SettingResult> run_study(const Study& study);

}  // namespace spinnerfit
