// Partial correlations and tangent space (Varoquaux et al., 2010), from covariances.
#pragma once

#include "prepare/connectivity_form.hpp"
#include "prepare/step.hpp"

namespace spinnerfit {

/// The matrices must be covariances, as `covariance_fault` tells.
LearntStep learn_connectivity(const Sample& training, const ConnectivityForm& form,
                              Workers& workers);

}  // namespace spinnerfit
