// A host passes a model's clusters to a test without the model. So each carries its origin: the
// form of the matrices that it speaks of, and a digest of each training subject's edges.
#pragma once

#include "host/cohorts.hpp"
#include "spinnerfit/fit.hpp"

namespace spinnerfit::host {

Value origin_of(const Model& model, const Options& options, const Cohort& training);

/// The request's options, with the connectivity of its plan's clusters unless it asks for one.
Options options_for_run(const Value& request, const Session& session);

/// Throws InputError if the clusters' model was fitted to any of the subjects.
Training training_for_run(const Value& request, const Options& options, const Session& session);

}  // namespace spinnerfit::host
