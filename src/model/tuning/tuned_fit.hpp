#pragma once

#include "model/stack/member.hpp"
#include "prepare/preparation.hpp"

namespace spinnerfit {

/// What a structured part must show to be kept beside a background.
enum class Proof { clear_gain, any_gain };

/// Tunes the penalties that are not given by cross-validation, and then fits all subjects.
Member tuned_fit(const Prepared& prepared, const Options& options, Workers& workers,
                 Proof proof = Proof::clear_gain);

}  // namespace spinnerfit
