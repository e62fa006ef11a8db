// The core's options from a host's records, by name.
#pragma once

#include "host/session.hpp"
#include "host/stored.hpp"
#include "spinnerfit/evaluate.hpp"
#include "spinnerfit/simulate.hpp"
#include "spinnerfit/stability.hpp"
#include "spinnerfit/subnetworks.hpp"

namespace spinnerfit::host {

/// Sets each field through the table of options, and checks the whole.
Options options_from(const Value& given, const Session& session);

/// A record of each structure of options, with its defaults.
Value default_options();

template <>
inline constexpr auto members<EvaluationOptions> =
    std::tuple{Member{"methods", &EvaluationOptions::methods},
               Member{"outer_folds", &EvaluationOptions::outer_folds},
               Member{"repeats", &EvaluationOptions::repeats},
               Member{"permutations", &EvaluationOptions::permutations},
               Member{"tolerance", &EvaluationOptions::tolerance},
               Member{"stop_after", &EvaluationOptions::stop_after}};
template <>
inline constexpr auto members<StabilityOptions> =
    std::tuple{Member{"resamples", &StabilityOptions::resamples},
               Member{"bootstrap", &StabilityOptions::bootstrap},
               Member{"fraction", &StabilityOptions::fraction},
               Member{"threshold", &StabilityOptions::threshold},
               Member{"max_edges", &StabilityOptions::max_edges},
               Member{"tolerance", &StabilityOptions::tolerance}};
template <>
inline constexpr auto members<TestOptions> =
    std::tuple{Member{"statistics", &TestOptions::statistics},
               Member{"factors", &TestOptions::factors},
               Member{"variances", &TestOptions::variances},
               Member{"height", &TestOptions::height},
               Member{"intensity", &TestOptions::intensity},
               Member{"tail", &TestOptions::tail},
               Member{"permutations", &TestOptions::permutations},
               Member{"alpha", &TestOptions::alpha},
               Member{"networks", &TestOptions::networks},
               Member{"clusters", &TestOptions::clusters},
               Member{"split", &TestOptions::split}};
template <>
inline constexpr auto members<ClusterOptions> = std::tuple{
    Member{"count", &ClusterOptions::count}, Member{"threshold", &ClusterOptions::threshold}};
template <>
inline constexpr auto members<SimulationOptions> =
    std::tuple{Member{"n_subjects", &SimulationOptions::n_subjects},
               Member{"n_regions", &SimulationOptions::n_regions},
               Member{"signal", &SimulationOptions::signal},
               Member{"noise", &SimulationOptions::noise},
               Member{"shuffle_regions", &SimulationOptions::shuffle_regions},
               Member{"seed", &SimulationOptions::seed}};

}  // namespace spinnerfit::host
