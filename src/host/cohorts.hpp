// A host's arguments as a cohort.
#pragma once

#include "cohort/recipe.hpp"
#include "host/session.hpp"
#include "host/stored.hpp"
#include "spinnerfit/cohort.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit::host {

// `data` is a record of these fields, of which only the first is always needed:
//   matrices               see GivenMatrices
//   outcome                a column (see columns.hpp), whose order is that of the classes;
//                          times have a further column in its `events`
//   strata                 a column of labels, for times
//   in_double              true if the edges may not stay in single precision
//   covariates             a list of columns
//   groups, folds, blocks  columns of labels
//   sites                  a column of labels, to harmonise
//   also                   a record of further matrices by name
//   case_weights, offset   numbers; `offset_column` names the second
//   indexes                see check_subject_order
//   weight_labels          the regions' labels in the penalty's weights

struct Training {
  Cohort cohort;
  io::Recipe recipe;
};

template <>
inline constexpr auto members<Training> =
    std::tuple{Member{"cohort", &Training::cohort}, Member{"recipe", &Training::recipe}};

Training read_training(const Value& data, const Options& options, const Session& session,
                       io::Transform transform = io::Transform::none);

/// What a report needs of a cohort. Its edges and covariates are zeros, in one column for the
/// edges, which is NaN if any was missing.
Cohort without_measurements(const Cohort& cohort);

/// New subjects, prepared as the recipe says.
Cohort read_subjects(const Value& data, const io::Recipe& recipe, const Session& session);

}  // namespace spinnerfit::host
