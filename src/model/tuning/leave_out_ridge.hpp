// Ridge regression whose penalty is chosen by leaving out each group of subjects, in closed form.
#pragma once

#include "model/training/training_set.hpp"

namespace spinnerfit {

struct LeaveOutRidge {
  double penalty = 0.0;
  /// As a share of the training set's ridge scale.
  double relative_penalty = 0.0;
  /// B in the input's units, on the scale of the linear predictor.
  Matrix coefficients;
  std::vector<double> edge_means;
  /// What the matrices add to the covariates' prediction of each subject, where neither saw its
  /// group, or its fold if the folds are given.
  Vector held_out;
};

LeaveOutRidge leave_out_ridge(const Sample& sample, const Options& options, Workers& workers);

}  // namespace spinnerfit
