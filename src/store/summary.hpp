// The JSON records of what a command did and how to repeat it.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "cohort/dataset.hpp"
#include "spinnerfit/fit.hpp"
#include "spinnerfit/simulate.hpp"

namespace spinnerfit::io {

/// summary.json. `arguments` is the command line.
std::string fit_summary(const Dataset& dataset, const Options& options, const Fit& fit,
                        std::size_t n_clusters, const std::vector<std::string>& arguments);

/// simulation.json.
std::string simulation_summary(int scenario, const SimulationOptions& options, std::size_t subjects,
                               std::size_t regions, const std::vector<std::string>& arguments);

/// study.json.
std::string study_summary(const Options& options, const std::vector<std::string>& arguments);

}  // namespace spinnerfit::io
