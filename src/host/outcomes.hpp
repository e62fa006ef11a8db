// A host's outcome, in the form that its family has.
#pragma once

#include "cohort/recipe.hpp"
#include "host/session.hpp"
#include "spinnerfit/cohort.hpp"

namespace spinnerfit::host {

/// From the `outcome` and `strata` of `data` (see cohorts.hpp), for a cohort that has its matrices.
void read_outcome(const Value& data, Family family, Cohort& cohort, io::Recipe& recipe,
                  const Session& session);

/// A label for each of `count` subjects, or none for null. Messages call the column `what`.
Names strata_from(const Value& given, const std::string& what, std::size_t count,
                  const Session& session);

/// Harrell's C of the request's `risks`, given its `outcome`, and any `strata` and `case_weights`.
Value concordance_of(const Value& request, const Session& session);

}  // namespace spinnerfit::host
