#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cohort/dataset.hpp"
#include "report/page.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit::report {

/// What the model predicts, or one of its classes, such as "probability of DX = ADHD".
std::string predicted_quantity(const io::Dataset& dataset, std::size_t which = 0);

/// Each subject's held-out prediction against the outcome; for the binomial family, the
/// probabilities in each class; for the multinomial and Cox's, their own figures. The note is
/// written above the plot.
Figure held_out_figure(const io::Dataset& dataset, Family family, std::vector<double> predictions,
                       std::string_view note);

/// The leading eigenvalues or singular values.
Figure spectrum_figure(const Matrix& estimate, Shape shape);

}  // namespace spinnerfit::report
