#include "spinnerfit/simulate.hpp"

#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/flags.hpp"
#include "cli/scenario_options.hpp"
#include "read/bytes/limits.hpp"
#include "store/simulation_files.hpp"
#include "store/summary.hpp"

namespace spinnerfit::cli {
namespace {

class SimulateCommand : public Command {
 public:
  void declare(CLI::App& app) override {
    SimulationOptions& options = scenario_options_.simulation;
    Flags flags(app, "Simulation");
    flags.value("--scenario", scenario_,
                "1 or 2: independent edges; 3: your own matrices; 4: time series from three sites");
    flags.value("--signal", options.signal, "s: the three blocks of B hold 1, -s and s");
    flags.value("--n-subjects", options.n_subjects,
                "By default 150; in Scenario 3 the first 100, and in 4, 240");
    scenario_options_.declare(app);
    noise_ = app.get_option("--noise");
    add_output_options(app, out_, "DIR");
  }

  Exit run(Console& console) override {
    const io::OutputFolder folder(out_.path, "simulate", out_.force,
                                  {"connectomes.npy", "subjects.tsv", "regions.tsv"});
    const io::Dataset real = scenario_options_.read_real({scenario_}, 4, common, console);
    SimulationOptions options = scenario_options_.simulation;
    options.seed = common.seed;
    if (scenario_ == 4) return write_series(options, folder, console);
    // Each entry is held in the file and, for one triangle, in the cohort.
    const auto side = static_cast<double>(options.n_regions.value_or(60));
    require_memory(12.0 * side * side * static_cast<double>(options.n_subjects.value_or(150)),
                   "a cohort of this --n-subjects and --n-regions");
    const Simulation simulation =
        scenario_ == 3 ? simulate(real.cohort, options) : simulate(options);

    const std::size_t regions = simulation.truth.rows();
    std::vector<io::OutputFile> files = io::simulation_files(
        simulation, scenario_ == 3 ? real.regions : io::synthetic_regions(regions));
    files.push_back(
        {"simulation.json", io::simulation_summary(scenario_, options, simulation.cohort.size(),
                                                   regions, common.arguments)});
    folder.commit(std::move(files));

    console.print(fmt::format(
        "Simulated {} subjects with {} regions{}. To fit them:", simulation.cohort.size(), regions,
        scenario_ == 3 ? "" : ", whose names and positions are synthetic"));
    console.print(
        fmt::format("  spinnerfit fit --matrices {0}/connectomes.npy --subjects {0}/subjects.tsv "
                    "\\\n    --regions {0}/regions.tsv --outcome outcome --out results",
                    out_.path));
    return Exit::done;
  }

 private:
  Exit write_series(SimulationOptions options, const io::OutputFolder& folder,
                    Console& console) const {
    if (noise_->count() == 0) options.noise = 5.0;
    const SeriesSimulation simulation = simulate_series(options);
    const std::size_t subjects = simulation.subjects.size();
    const std::size_t regions = simulation.blocks.size();
    std::vector<io::OutputFile> files = io::simulation_files(simulation);
    files.push_back({"simulation.json", io::simulation_summary(scenario_, options, subjects,
                                                               regions, common.arguments)});
    folder.commit(std::move(files));
    console.print(fmt::format(
        "Simulated time series of {} subjects with {} synthetic regions. To read them:", subjects,
        regions));
    console.print(fmt::format(
        "  spinnerfit inspect --matrices {0}/series --time-series rows --subjects {0}/subjects.tsv",
        out_.path));
    return Exit::done;
  }

  const CLI::Option* noise_ = nullptr;
  int scenario_ = 1;
  ScenarioOptions scenario_options_;
  OutputOptions out_;
};

const Registration simulate_registration(70, "simulate", "Write a cohort whose truth is known",
                                         make<SimulateCommand>);

}  // namespace
}  // namespace spinnerfit::cli
