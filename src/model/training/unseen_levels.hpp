#pragma once

#include "cohort/sample.hpp"

namespace spinnerfit {

/// The subjects as a fit to `training` should see them. One whose level of a factor is not in
/// `training`, as when folds are sites, takes the training mean of that factor's indicators. Its
/// prediction would otherwise depend on which level happens to be the reference.
Sample with_unseen_levels_averaged(Sample subjects, const Sample& training);

}  // namespace spinnerfit
