// Figures of held-out predictions of classes, and of times to an event.
#pragma once

#include <span>

#include "cohort/dataset.hpp"
#include "report/page.hpp"
#include "spinnerfit/evaluate.hpp"

namespace spinnerfit::report {

/// The note is written above the plot.
Figure confusion_figure(const io::Dataset& dataset, std::span<const double> probabilities,
                        std::string_view note);
Figure survival_figure(const io::Dataset& dataset, std::span<const double> risks,
                       std::string_view note);

/// For two classes, with a curve for each method's first repeat.
Figure roc_figure(const io::Dataset& dataset, const Evaluation& evaluation);
Figure calibration_figure(const io::Dataset& dataset, const Evaluation& evaluation);

}  // namespace spinnerfit::report
