#pragma once

#include "cohort/sample.hpp"
#include "linalg/parallel.hpp"
#include "spinnerfit/model.hpp"

namespace spinnerfit {

/// <A, B> of subjects who have been prepared. A missing edge takes its mean.
Vector matrix_signal(const Matrix& coefficients, const std::vector<double>& edge_means,
                     const Sample& prepared);

/// intercept + signal + x'beta + offset.
Vector with_covariates(const Model& model, const Sample& subjects, const Vector& signal);

/// For subjects that suit the model, with their matrices as they were given.
Vector linear_predictor(const Model& model, const Sample& subjects, Workers& workers);

std::vector<double> expected_outcomes(const Model& model, const Vector& eta);

/// Whether the matrices play no part in it.
bool is_empty(const Model& model);

}  // namespace spinnerfit
