#include "analysis/simulate/study.hpp"

#include <bit>
#include <utility>

#include "linalg/parallel.hpp"
#include "linalg/random.hpp"
#include "spinnerfit/errors.hpp"

namespace spinnerfit {
namespace {

std::uint64_t replicate_seed(std::uint64_t seed, const StudySetting& setting,
                             std::size_t replicate) {
  const auto mix = [&](std::uint64_t part) { seed = Random(seed, part).bits(); };
  mix(static_cast<std::uint64_t>(setting.scenario));
  mix(std::bit_cast<std::uint64_t>(setting.simulation.signal));
  mix(setting.simulation.n_subjects.value_or(0));
  mix(replicate);
  return seed >> 16U;  // Short enough to pass through R or a spreadsheet unrounded.
}

Simulation simulate_replicate(const Study& study, const StudySetting& setting, std::uint64_t seed) {
  SimulationOptions options = setting.simulation;
  options.seed = seed;
  return setting.scenario == 3 ? simulate(study.real, options) : simulate(options);
}

Options trial_options(const Study& study, Method method, std::uint64_t seed) {
  Options options = study.options;
  options.method = method;
  options.seed = seed;
  options.threads = 1;
  return options;
}

/// Simulates the first replicate, so that a setting that cannot work fails before any fit.
SettingResult prepare_setting(const Study& study, const StudySetting& setting) {
  std::vector<Trial> trials(study.replicates);
  for (std::size_t i = 0; i < trials.size(); ++i) {
    trials[i].seed = replicate_seed(study.options.seed, setting, i);
  }
  Simulation first = simulate_replicate(study, setting, trials.front().seed);
  SettingResult result{setting, first.cohort.size(), std::move(first.truth), {}};
  for (const Method method : study.methods) {
    validate(trial_options(study, method, 0));
    result.methods.push_back({method, trials, {}, {}});
  }
  return result;
}

void run_trial(const Study& study, const StudySetting& setting, std::size_t replicate,
               MethodResult& result, Workers& workers) {
  Trial& trial = result.trials[replicate];
  const Simulation simulation = simulate_replicate(study, setting, trial.seed);
  Options options = trial_options(study, result.method, trial.seed);
  double counted = 0.0;
  options.progress = [&](std::string_view /*stage*/, double done) {
    workers.advance(done - std::exchange(counted, done));
    workers.checkpoint();
    return true;
  };
  Fit fitted = fit(simulation.cohort, options);
  workers.advance(1.0 - counted);
  trial.error = relative_error(fitted.model.coefficients, simulation.truth);
  trial.penalties = fitted.penalties;
  trial.status = fitted.status;
  if (replicate == 0) result.estimate = std::move(fitted.model.coefficients);
}

}  // namespace

std::vector<StudySetting> study_settings(int scenario, const SimulationOptions& base,
                                         std::vector<double> signals,
                                         std::vector<std::size_t> subject_counts) {
  if (scenario == 2) {
    if (signals.empty()) signals = {1.0};
    if (subject_counts.empty()) subject_counts = {50, 100, 150, 200, 250, 300};
  } else if (signals.empty()) {
    signals = {0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0};
  }
  if (scenario == 1 && subject_counts.empty()) subject_counts = {150};
  std::vector<StudySetting> settings;
  for (const double signal : signals) {
    StudySetting setting{scenario, base};
    setting.simulation.signal = signal;
    if (subject_counts.empty()) settings.push_back(setting);
    for (const std::size_t count : subject_counts) {
      setting.simulation.n_subjects = count;
      settings.push_back(setting);
    }
  }
  return settings;
}

std::vector<SettingResult> run_study(const Study& study) {
  if (study.replicates == 0) throw InputError("a study needs at least one replicate");
  std::vector<SettingResult> results;
  results.reserve(study.settings.size());
  for (const StudySetting& setting : study.settings) {
    results.push_back(prepare_setting(study, setting));
  }

  // Replicate by replicate, so that the first tasks foretell the time that the rest will take.
  const std::size_t methods = study.methods.size();
  const std::size_t per_replicate = results.size() * methods;
  const std::size_t tasks = per_replicate * study.replicates;
  Workers workers(study.options.threads, study.options.progress);
  workers.begin_stage("fitting replicates", 1.0, static_cast<double>(tasks));
  workers.for_each(tasks, [&](std::size_t task) {
    SettingResult& result = results[task % per_replicate / methods];
    run_trial(study, result.setting, task / per_replicate, result.methods[task % methods], workers);
  });

  for (SettingResult& result : results) {
    for (MethodResult& method : result.methods) {
      std::vector<double> errors;
      errors.reserve(method.trials.size());
      for (const Trial& trial : method.trials) errors.push_back(trial.error);
      method.error = mean_interval(errors);
    }
  }
  return results;
}

}  // namespace spinnerfit
