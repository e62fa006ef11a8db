// A simulated study that is more like a real one than the paper's scenarios are.
#pragma once

#include <vector>

#include "spinnerfit/simulate.hpp"

namespace spinnerfit {

struct SimulatedSubject {
  /// A row a time point.
  Matrix series;
  double outcome = 0.0;
  double age = 0.0;
  bool female = false;
  /// From 0.
  int site = 0;
};

struct SeriesSimulation {
  std::vector<SimulatedSubject> subjects;
  /// 1 for the regions of the planted subnetwork, and else 0.
  std::vector<int> blocks;
};

/// Time series from three sites, by default of 240 subjects and 60 regions. All regions share a
/// global signal, their network's and their site's. The outcome falls with age. It rises with the
/// strength of a further signal that eight regions share, and with a weighted sum of the small ways
/// in which all of a subject's connections are its own. `signal` multiplies both effects.
SeriesSimulation simulate_series(const SimulationOptions& options);

}  // namespace spinnerfit
