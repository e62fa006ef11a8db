// Whether the edges show that subjects are not exchangeable, even if no edge's mean differs. Each
// check compares the data with permutations that depend on no seed, and reads what the covariates
// leave of one outcome.
#pragma once

#include "analysis/test/edges/test_data.hpp"
#include "analysis/test/null/exchange.hpp"

namespace spinnerfit {

/// The variance of a typical edge's pooled t, over the nominal one. It is exactly 1 unless the
/// edges, or some of them, vary more or less than chance allows among the subjects who weigh most
/// in a t, such as those of a small class.
double pooled_variance_ratio(const TestData& data, const Exchange& exchange,
                             const Vector& residual);

/// Whether edges are missing more or less often among those subjects.
bool gaps_go_with_weight(const TestData& data, const Exchange& exchange, const Vector& residual);

/// Whether the edges' slopes on the outcome differ between the units, by Cochran's Q.
bool slopes_differ(const SubjectUnits& units, const TestData& data, const Exchange& exchange,
                   const Vector& residual);

}  // namespace spinnerfit
