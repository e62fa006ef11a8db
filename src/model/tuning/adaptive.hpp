// The adaptive method's candidates, beside the plain grid's.
#pragma once

#include "model/training/job.hpp"
#include "model/tuning/cross_validation.hpp"

namespace spinnerfit {

/// Adds the reweighted candidates and solves them, reweighting anew in every fold. Returns the
/// best of them if it predicts clearly better than every cell of the grid, and otherwise `plain`.
/// The ridge penalty of `ends` is that of their background; with one, any gain will do.
std::size_t choose_reweighting(const Job& job, const Penalties& ends, CrossValidation& validation,
                               std::size_t plain);

}  // namespace spinnerfit
