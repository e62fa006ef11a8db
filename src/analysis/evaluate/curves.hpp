// What held-out predictions of classes and of times to an event look like, beyond one score.
// Subjects count by their weights.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "spinnerfit/cohort.hpp"

namespace spinnerfit {

/// The corners of the ROC curve of one class against the rest, from (0, 0) to (1, 1): the shares of
/// the rest and of the class that score above a threshold.
std::vector<std::array<double, 2>> roc_curve(const Cohort& cohort, std::size_t which,
                                             std::span<const double> scores);

struct CalibrationBin {
  double predicted = 0.0;
  double observed = 0.0;
  /// Wilson's 95% interval for the observed share.
  double lower = 0.0;
  double upper = 0.0;
  std::size_t subjects = 0;
};

/// Up to ten bins of about equally many subjects, by the rising probability of class 1.
std::vector<CalibrationBin> calibration_bins(const Cohort& cohort,
                                             std::span<const double> probabilities);

/// A row for each observed class and a column for each likeliest one. `probabilities` are as
/// `predict` gives them.
Matrix confusion_matrix(const Cohort& cohort, std::span<const double> probabilities);

/// Kaplan and Meier's estimate, at each time at which a subject leaves.
struct SurvivalCurve {
  struct Step {
    double time = 0.0;
    /// Just after that time.
    double survival = 1.0;
    /// Just before it.
    std::size_t at_risk = 0;
    bool censored = false;
  };
  std::vector<Step> steps;
};

/// For the thirds of the subjects by rising risk within their strata, or halves if they are few.
/// Equal risks stay together, so there may be fewer curves.
std::vector<SurvivalCurve> survival_by_risk(const Cohort& cohort, std::span<const double> risks);

}  // namespace spinnerfit
