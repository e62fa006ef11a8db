// A simulated cohort in formats that the readers take, and the tables of a study.
#pragma once

#include <cstddef>
#include <vector>

#include "analysis/simulate/simulate_series.hpp"
#include "analysis/simulate/study.hpp"
#include "cohort/dataset.hpp"
#include "spinnerfit/simulate.hpp"
#include "store/output.hpp"

namespace spinnerfit::io {

/// Made-up regions on a brain-sized shell, named so that nobody takes them for an atlas.
std::vector<Region> synthetic_regions(std::size_t count);

/// The matrices, the tables of subjects and regions, and the true B. There may be more `regions`
/// than the simulation has.
std::vector<OutputFile> simulation_files(const Simulation& simulation,
                                         const std::vector<Region>& regions);

/// A file of time series for each subject, and the two tables.
std::vector<OutputFile> simulation_files(const SeriesSimulation& simulation);

/// The mean errors, and those of each replicate.
std::vector<OutputFile> study_tables(const std::vector<SettingResult>& results);

}  // namespace spinnerfit::io
