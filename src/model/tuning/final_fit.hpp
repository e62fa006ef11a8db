// The fit to all subjects, once the penalties are chosen.
#pragma once

#include "model/training/job.hpp"
#include "model/tuning/grid.hpp"

namespace spinnerfit {

/// Solves the problem of this cell, after its rounds of reweighting, and sets the fit's model,
/// estimate and certificate.
void fit_finally(Job job, Axes& axes, const Cell& cell, Fit& fit);

}  // namespace spinnerfit
