// How large the effects of a statistic's findings are, and whether the edges bear their signs out.
#pragma once

#include <vector>

#include "analysis/test/edges/test_data.hpp"
#include "analysis/test/observation.hpp"

namespace spinnerfit {

/// Fills in the effect sizes: in the model that the statistic read, whose t this is, and in the
/// plain one.
void measure_effects(Findings& findings, const TestData& data, const EdgeModel& model,
                     const Vector& t, Index contrast);

/// A wide effect lies partly along the factors, and their removal leaves its mirror image in other
/// edges. So this keeps only the candidates whose plain mean edge has their sign, and gives each
/// the p-value of that sign, corrected for their number. The first of `outcomes` is the data's. If
/// subjects are not exchangeable, draws from the null distribution follow it.
void confirm_signs(std::vector<CandidateSet>& candidates, const EdgeModel& plain,
                   const Dense& outcomes);

}  // namespace spinnerfit
