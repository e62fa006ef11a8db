// Tells matrices that are on another scale than those that a model learnt from.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include "cohort/sample.hpp"
#include "spinnerfit/model.hpp"

namespace spinnerfit {

/// As `Model::input_range`.
std::vector<double> input_range(const Sample& training);

std::optional<std::string> scale_warning(const Model& model, const Sample& subjects);

}  // namespace spinnerfit
