#include "analysis/simulate/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/command.hpp"
#include "cli/flags.hpp"
#include "cli/model_options.hpp"
#include "cli/scenario_options.hpp"
#include "report/study_figures.hpp"
#include "store/simulation_files.hpp"
#include "store/summary.hpp"

namespace spinnerfit::cli {
namespace {

/// Scenario 2 runs along the number of subjects and the others along the signal. Each value of the
/// other quantity has a panel of its own.
std::string study_error_figure(const std::vector<SettingResult>& results) {
  std::vector<report::ErrorPanel> panels;
  for (const SettingResult& result : results) {
    const auto& [scenario, simulation] = result.setting;
    const std::string title = scenario == 2
                                  ? fmt::format("Scenario 2, s = {:g}", simulation.signal)
                                  : fmt::format("Scenario {}, n = {}", scenario, result.n_subjects);
    auto panel = std::find_if(panels.begin(), panels.end(), [&](const report::ErrorPanel& known) {
      return known.title == title;
    });
    if (panel == panels.end()) {
      panel = panels.insert(panel, {title, scenario == 2 ? "Subjects" : "log2(s)", {}});
      panel->curves.resize(result.methods.size());
    }
    const double setting =
        scenario == 2 ? static_cast<double>(result.n_subjects) : std::log2(simulation.signal);
    for (std::size_t i = 0; i < result.methods.size(); ++i) {
      const Interval& error = result.methods[i].error;
      panel->curves[i].method = name_of(result.methods[i].method);
      panel->curves[i].points.push_back({setting, error.mean, error.lower, error.upper});
    }
  }
  return report::error_figure(panels);
}

/// The paper shows s = 8 and n = 150; this shows the nearest setting.
std::string study_estimates_figure(const std::vector<SettingResult>& results) {
  const auto distance = [](const SettingResult& result) {
    return std::abs(std::log(result.setting.simulation.signal / 8.0)) +
           std::abs(std::log(static_cast<double>(result.n_subjects) / 150.0));
  };
  const SettingResult& nearest =
      *std::min_element(results.begin(), results.end(),
                        [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
  std::vector<report::TitledMatrix> estimates;
  estimates.reserve(nearest.methods.size());
  for (const MethodResult& method : nearest.methods) {
    estimates.push_back({std::string(name_of(method.method)), method.estimate});
  }
  return report::estimates_figure(nearest.truth, estimates);
}

void print_study(const std::vector<SettingResult>& results, Console& console) {
  std::string line = fmt::format("{:>8}{:>8}{:>6}", "scenario", "s", "n");
  for (const MethodResult& method : results.front().methods) {
    line += fmt::format("{:>13}", name_of(method.method));
  }
  console.print(line);
  for (const SettingResult& result : results) {
    line = fmt::format("{:>8}{:>8g}{:>6}", result.setting.scenario,
                       result.setting.simulation.signal, result.n_subjects);
    for (const MethodResult& method : result.methods) {
      line += fmt::format("{:>13.3f}", method.error.mean);
    }
    console.print(line);
  }
}

std::size_t count_unconverged(const std::vector<SettingResult>& results) {
  std::size_t count = 0;
  for (const SettingResult& result : results) {
    for (const MethodResult& method : result.methods) {
      for (const Trial& trial : method.trials) count += trial.status == Status::converged ? 0 : 1;
    }
  }
  return count;
}

class StudyCommand : public Command {
 public:
  void declare(CLI::App& app) override {
    Flags flags(app, "Simulation");
    flags.list("--scenario", scenarios_, "1 varies the signal; 2, the subjects; 3 uses --matrices")
        ->required();
    flags.value("--replicates", study_.replicates, "Cohorts for each setting");
    flags.list("--methods", study_.methods, "By default spinner,elastic-net,nuclear,lasso,ridge");
    flags.list("--signal", signals_, "Values of s, in place of the paper's");
    flags.list("--n-subjects", subject_counts_, "Cohort sizes, in place of the paper's");
    scenario_options_.declare(app);
    add_tuning_options(app, study_.options);
    add_output_options(app, out_, "DIR");
  }

  Exit run(Console& console) override {
    plan();
    const io::OutputFolder folder(out_.path, "study", out_.force,
                                  {"mser.tsv", "replicates.tsv", "mser.svg", "estimates.svg"});
    study_.real = scenario_options_.read_real(scenarios_, 3, common, console).cohort;
    study_.options.progress = console.progress();
    const std::vector<SettingResult> results = run_study(study_);

    std::vector<io::OutputFile> files = io::study_tables(results);
    files.push_back({"mser.svg", study_error_figure(results)});
    files.push_back({"estimates.svg", study_estimates_figure(results)});
    files.push_back({"study.json", io::study_summary(study_.options, common.arguments)});
    folder.commit(std::move(files));

    console.print(fmt::format("Mean relative error (MSEr) of {} replicates; intervals are in {}",
                              study_.replicates, out_.path + "/mser.tsv"));
    print_study(results, console);
    const std::size_t unconverged = count_unconverged(results);
    if (unconverged == 0) return Exit::done;
    console.warn(fmt::format("{} fits did not converge; see replicates.tsv.", unconverged));
    return Exit::not_converged;
  }

 private:
  void plan() {
    std::sort(signals_.begin(), signals_.end());
    std::sort(subject_counts_.begin(), subject_counts_.end());
    if (!signals_.empty() && signals_.front() <= 0.0) {
      throw InputError("a study's values of --signal must be above 0");
    }
    for (const int scenario : scenarios_) {
      const std::vector<StudySetting> added =
          study_settings(scenario, scenario_options_.simulation, signals_, subject_counts_);
      study_.settings.insert(study_.settings.end(), added.begin(), added.end());
    }
    if (study_.methods.empty()) {
      study_.methods = {Method::spinner, Method::elastic_net, Method::nuclear, Method::lasso,
                        Method::ridge};
    }
    study_.options.seed = common.seed;
    study_.options.threads = common.threads;
  }

  std::vector<int> scenarios_;
  std::vector<double> signals_;
  std::vector<std::size_t> subject_counts_;
  ScenarioOptions scenario_options_;
  Study study_;
  OutputOptions out_;
};

const Registration study_registration(80, "study", "Compare the methods on simulated cohorts",
                                      make<StudyCommand>);

}  // namespace
}  // namespace spinnerfit::cli
