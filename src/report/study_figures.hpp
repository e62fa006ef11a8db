// The figures of a simulation study. Each function returns a whole SVG file.
#pragma once

#include <string>
#include <vector>

#include "spinnerfit/matrix.hpp"

namespace spinnerfit::report {

/// A mean relative error with its 95% interval, whose ends are NaN if there is none.
struct ErrorPoint {
  double setting = 0.0;
  double mean = 0.0;
  double lower = 0.0;
  double upper = 0.0;
};

struct ErrorCurve {
  /// As `name_of(Method)` gives it, so that a method looks the same in every figure.
  std::string method;
  std::vector<ErrorPoint> points;
};

struct ErrorPanel {
  /// Such as "Scenario 1".
  std::string title;
  /// Such as "log2(s)" or "Subjects".
  std::string setting_label;
  std::vector<ErrorCurve> curves;
};

/// The panels side by side, on one scale. An error far above that of the zero estimate is marked
/// at the top of its panel, so that it does not flatten the other curves.
std::string error_figure(const std::vector<ErrorPanel>& panels);

struct TitledMatrix {
  std::string title;
  Matrix values;
};

/// The true coefficients and their estimates side by side, on the colour scale of the truth.
std::string estimates_figure(const Matrix& truth, const std::vector<TitledMatrix>& estimates);

}  // namespace spinnerfit::report
