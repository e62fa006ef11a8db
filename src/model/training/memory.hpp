// How much memory a fit takes, and the choices that keep that low.
#pragma once

#include <cstddef>

#include "spinnerfit/cohort.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

/// How many folds may be worked on side by side. Further threads help inside those.
std::ptrdiff_t folds_at_once(std::ptrdiff_t subjects, std::ptrdiff_t edges);

/// Whether a final fit keeps its design in single precision.
bool allows_single_design(std::ptrdiff_t subjects, std::ptrdiff_t edges, const Options& options);

/// The least number of bytes that one fit needs, beyond the cohort's own.
double memory_for_fit(std::size_t subjects, const Layout& layout, const Options& options,
                      bool harmonized);

/// How many such fits the machine has room for, and at least 1.
std::size_t fits_at_once(const Cohort& cohort, const Options& options);

/// Throws InputError, with the amount, unless the machine has that much left.
void check_memory(const Cohort& cohort, const Options& options);

}  // namespace spinnerfit
