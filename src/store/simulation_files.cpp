#include "store/simulation_files.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <numbers>

#include "store/cohort_files.hpp"
#include "store/tsv.hpp"

namespace spinnerfit::io {
namespace {

std::string simulated_subject_table(const std::vector<double>& outcome) {
  TsvWriter table;
  table.add("subject", "outcome").end_row();
  for (std::size_t i = 0; i < outcome.size(); ++i) {
    table.add(fmt::format("sim-{:03}", i + 1), outcome[i]).end_row();
  }
  return table.text();
}

}  // namespace

std::vector<Region> synthetic_regions(std::size_t count) {
  constexpr std::array networks{"Sim-front", "Sim-middle", "Sim-rear", "Sim-back"};
  const std::size_t pairs = (count + 1) / 2;
  std::vector<Region> regions;
  for (std::size_t i = 0; i < count; ++i) {
    // Mirrored pairs run from front to back, spread round the axis by the golden ratio.
    const std::size_t pair = i / 2;
    const bool left = i % 2 == 0;
    const double along = 1.0 - static_cast<double>(2 * pair + 1) / static_cast<double>(pairs);
    const double radius = std::sqrt(1.0 - along * along);
    const double turn = 0.25 + 1.9 * std::fmod(static_cast<double>(pair) * std::numbers::phi, 1.0);
    const std::array position{std::round((left ? -58.0 : 58.0) * radius * std::sin(turn)),
                              std::round(-17.0 + 76.0 * along),
                              std::round(12.0 + 52.0 * radius * std::cos(turn))};
    regions.push_back({fmt::format("Sim{:02}.{}", pair + 1, left ? 'L' : 'R'),
                       networks.at(pair * networks.size() / pairs), position});
  }
  return regions;
}

std::vector<OutputFile> simulation_files(const Simulation& simulation,
                                         const std::vector<Region>& regions) {
  std::vector<OutputFile> files;
  files.push_back({"connectomes.npy",
                   matrices_as_npy(simulation.cohort.layout, EdgeRows(simulation.cohort), {})});
  files.push_back({"subjects.tsv", simulated_subject_table(simulation.cohort.outcome)});
  files.push_back({"regions.tsv",
                   region_table({regions.begin(), regions.begin() + std::ssize(simulation.blocks)},
                                simulation.blocks)});
  files.push_back({"true_coefficients.tsv", matrix_tsv(simulation.truth)});
  return files;
}

std::vector<OutputFile> simulation_files(const SeriesSimulation& simulation) {
  const std::vector<Region> regions = synthetic_regions(simulation.blocks.size());
  std::vector<OutputFile> files{{"regions.tsv", region_table(regions, simulation.blocks)}};
  TsvWriter subjects;
  subjects.add("subject", "outcome", "age", "sex", "site").end_row();
  for (const SimulatedSubject& subject : simulation.subjects) {
    const std::string id = fmt::format("sim-{:03}", files.size());
    subjects
        .add(id, std::round(10 * subject.outcome) / 10, subject.age, subject.female ? "F" : "M",
             std::string(1, static_cast<char>('A' + subject.site)))
        .end_row();
    TsvWriter series;
    for (const Region& region : regions) series.add(region.name);
    series.end_row();
    for (std::size_t t = 0; t < subject.series.rows(); ++t) {
      for (const double value : subject.series.row(t)) series.add(std::round(1e3 * value) / 1e3);
      series.end_row();
    }
    files.push_back({"series/" + id + ".tsv", series.text()});
  }
  files.push_back({"subjects.tsv", subjects.text()});
  return files;
}

std::vector<OutputFile> study_tables(const std::vector<SettingResult>& results) {
  TsvWriter means;
  TsvWriter replicates;
  for (TsvWriter* table : {&means, &replicates}) {
    table->add("scenario", "log2_signal", "n", "method");
  }
  means.add("mser", "lower", "upper", "replicates").end_row();
  replicates.add("replicate", "seed", "mser", "lambda_nuclear", "lambda_l1", "lambda_ridge");
  replicates.add("status").end_row();
  for (const SettingResult& result : results) {
    for (const MethodResult& method : result.methods) {
      const auto start_row = [&](TsvWriter& table) -> TsvWriter& {
        return table.add(result.setting.scenario, std::log2(result.setting.simulation.signal),
                         result.n_subjects, name_of(method.method));
      };
      const Interval& error = method.error;
      start_row(means).add(error.mean, error.lower, error.upper, method.trials.size()).end_row();
      for (std::size_t i = 0; i < method.trials.size(); ++i) {
        const Trial& trial = method.trials[i];
        start_row(replicates).add(i + 1, trial.seed, trial.error);
        replicates.add(trial.penalties.nuclear, trial.penalties.l1, trial.penalties.ridge);
        replicates.add(name_of(trial.status)).end_row();
      }
    }
  }
  return {{"mser.tsv", means.text()}, {"replicates.tsv", replicates.text()}};
}

}  // namespace spinnerfit::io
