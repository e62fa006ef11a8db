#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "spinnerfit/layout.hpp"
#include "spinnerfit/matrix.hpp"

namespace spinnerfit {

/// Further matrices of a cohort's subjects: another atlas, modality or task.
struct MatrixSet {
  std::string name;
  Layout layout;
  /// As a cohort's own.
  Matrix edges;
  Matrix diagonals{};
};

/// Packed matrices in single precision, row by row, wherever their owner keeps them.
struct SingleEdges {
  std::shared_ptr<const float> values;
  std::size_t rows = 0;
  std::size_t cols = 0;
};

/// The subjects of an analysis. Every field that is not empty has one row or value a subject.
struct Cohort {
  Layout layout;
  /// Each subject's packed matrix. NaN marks a missing edge, which takes the training mean.
  Matrix edges;
  /// For the binomial family, 0 or 1; for the multinomial, a class from 0; for the Poisson family,
  /// a count; for Cox's, a time.
  std::vector<double> outcome;

  /// Unpenalised numeric columns, without the intercept. Optional.
  Matrix covariates;
  /// One name a column of `covariates`, for messages and results. Optional.
  std::vector<std::string> covariate_names;
  /// Non-negative multipliers of each subject's loss. Optional.
  std::vector<double> case_weights;
  /// A known term of the linear predictor. Optional.
  std::vector<double> offset;
  /// Subjects with the same label are never split between training and held-out sets. Optional.
  std::vector<int> groups;
  /// Fold labels, in place of random folds. Optional.
  std::vector<int> folds;
  /// The diagonals of covariance matrices, for partial correlations and tangent space. Optional:
  /// without them the matrices are correlations.
  Matrix diagonals{};
  /// If given, the edges are harmonised between these sites or scanners by ComBat. Optional.
  std::vector<std::string> sites{};
  /// A test of subnetworks permutes subjects only within the same label. Optional.
  std::vector<int> blocks{};
  /// Each set is fitted by itself, and their predictions are combined. Optional.
  std::vector<MatrixSet> also{};
  /// For the Cox family: 1 if the time is that of the event, and 0 if it is censored.
  std::vector<double> events{};
  /// For the Cox family: subjects with the same label share a baseline hazard. Optional.
  std::vector<std::string> strata{};
  /// One for each class, for messages. Optional.
  std::vector<std::string> class_names{};
  /// In place of `edges`, at half the memory. The results are the same.
  SingleEdges single_edges{};

  [[nodiscard]] std::size_t size() const {
    return single_edges.values ? single_edges.rows : edges.rows();
  }
};

}  // namespace spinnerfit
