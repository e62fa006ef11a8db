#pragma once

#include "cohort/sample.hpp"

namespace spinnerfit {

/// Each edge's covariance with the signal, given the covariates (Haufe et al., 2014).
Matrix activation_pattern(const Sample& prepared, const Vector& signal,
                          const std::vector<double>& edge_means);

}  // namespace spinnerfit
