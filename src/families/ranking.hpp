// Scores of how well predictions order the subjects. Ties count as a half.
#pragma once

#include <optional>

#include "families/outcomes.hpp"

namespace spinnerfit {

/// The weighted chance that a case scores above a control. With a score for each class, the mean
/// over the classes of that chance for one against the rest. Nothing if there is only one class.
std::optional<double> area_under_curve(const Vector& outcome, const Vector& score,
                                       const Vector& weights);

/// Harrell's C: the weighted chance that a subject with an event has a higher score than one of
/// its stratum who outlasts it. Nothing if there is no such pair.
std::optional<double> concordance_index(const Outcomes& outcomes, const Vector& score,
                                        const Vector& weights);

}  // namespace spinnerfit
