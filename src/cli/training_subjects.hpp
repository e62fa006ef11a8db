// Looks for subjects that a model learnt from. They would make its predictions seem good, and its
// clusters seem to replicate.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "cohort/dataset.hpp"
#include "read/read_options.hpp"
#include "store/fit_folder.hpp"

namespace spinnerfit::cli {

/// Throws InputError. Row numbers are no IDs, and are not compared.
void refuse_training_ids(const io::FitFolder& fit, const io::Dataset& dataset);

/// Throws InputError if the model predicts for a subject just what it did for one in training, as
/// only the same data would make it. Adds a warning to the dataset if it cannot predict.
void refuse_training_data(const io::FitFolder& fit, const io::CohortOptions& options, int threads,
                          io::Dataset& dataset);

/// For `predict`, which has these predictions. It says nothing of a model without its folder.
std::optional<std::string> training_subjects_warning(const std::string& model_path,
                                                     const io::SavedModel& saved,
                                                     const io::Dataset& dataset,
                                                     std::span<const double> predictions);

}  // namespace spinnerfit::cli
