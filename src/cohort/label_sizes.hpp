// What the sizes of groups, blocks or folds say of their kind.
#pragma once

#include <vector>

#include "spinnerfit/cohort.hpp"

namespace spinnerfit {

/// How many subjects share a typical subject's label, itself included.
double typical_size(const std::vector<int>& labels);
/// Whether those with one label are enough to be compared with each other.
inline bool are_large(const std::vector<int>& labels) { return typical_size(labels) >= 10.0; }
/// Whether there are more labels than a typical one has subjects, as with people and their visits.
bool are_many_and_small(const std::vector<int>& labels);

/// The labels that may stand for sites: the given folds, or else groups that are few and large.
/// Null if there are none.
const std::vector<int>* site_labels(const Cohort& cohort);

}  // namespace spinnerfit
