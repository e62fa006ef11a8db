// Combines fits by their held-out predictions.
#pragma once

#include <vector>
#include "model/stack/member.hpp"

namespace spinnerfit {

/// The first member's fit, with the model, the gain and the held-out predictions of the best
/// non-negative sum of all. Each needs its held-out part, and the first its tuning.
Member combine(std::vector<Member> members, const Sample& sample, const Options& options);

}  // namespace spinnerfit
