#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "spinnerfit/cohort.hpp"
#include "spinnerfit/matrix.hpp"
#include "spinnerfit/model.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit {

enum class Status { converged, not_converged };
std::string_view name_of(Status status);

/// The objective is loss + nuclear |B|_* + l1 sum W |B| + ridge |B|_F^2 / 2.
struct Penalties {
  double nuclear = 0.0;
  double l1 = 0.0;
  double ridge = 0.0;

  bool operator==(const Penalties&) const = default;
};

/// One candidate of the cross-validation.
struct Cell {
  Penalties penalties;
  /// Rounds of reweighting; 0 except for the adaptive method.
  int rounds = 0;
  /// The measure over all held-out subjects; infinite where the fit does not exist, or a quick
  /// search skipped it.
  double error = 0.0;
  double standard_error = 0.0;
  /// The worst fold's.
  double relative_gap = 0.0;
  /// CPM's threshold on the edges' p-values; 0 for the other methods.
  double cpm_threshold = 0.0;
};

struct Tuning {
  /// The grid is the first `rows` x `cols` cells, row by row. Along a row the l1 penalty rises
  /// (for ridge, its own); down a column the nuclear penalty rises (for the elastic net, the l1
  /// penalty's share). Other levels of a background, and then the adaptive
  /// method's reweighted candidates, follow the grid.
  std::vector<Cell> cells;
  std::size_t rows = 0;
  std::size_t cols = 0;
  std::size_t chosen = 0;
  /// Each subject's fold, from 0.
  std::vector<int> folds;
  /// Each subject's held-out prediction in the chosen cell. Optimistic: they chose that cell.
  std::vector<double> held_out;
  /// The cell that the other rule would take. Absent where its penalties do not determine its fit.
  std::optional<std::size_t> alternative{};
};

/// One of the fits whose predictions a stack combines.
struct StackMember {
  /// The name of one of the cohort's `also`, or empty for its own matrices.
  std::string matrices;
  Connectivity connectivity = Connectivity::given;
  double shrinkage = 0.0;
  Method method = Method::ridge;
  Penalties penalties;
  /// The factor on what its matrices predict. The weights need not sum to 1.
  double weight = 0.0;
  /// The tuning's measure over all held-out subjects, for this member alone.
  double error = 0.0;
};

/// By how much the held-out deviance is lower than that of the covariates alone, a subject.
struct HeldOutGain {
  double value = 0.0;
  double standard_error = 0.0;
  /// The covariates' own held-out deviance.
  double baseline = 0.0;
  /// Whether tuning alone could have gained as much, so that the clusters may be noise.
  bool within_noise = true;
  /// With a background, what each part gains without the other.
  double structured = 0.0;
  double background = 0.0;
};

/// For the multinomial family, matrices and predictions come class by class, as in a Model. `rank`
/// is the largest, and `n_edges` counts the edges that any class has.
struct Fit {
  Model model;
  Penalties penalties;
  /// The B that the penalties saw, with its diagonal.
  Matrix standardized;
  /// The adaptive method's last weights, which the certificate refers to. Empty otherwise, and
  /// where it fell back to the plain fit.
  Matrix adaptive_weights;

  double objective = 0.0;
  /// No B has an objective below this.
  double lower_bound = 0.0;
  /// (objective - lower_bound) / objective.
  double relative_gap = 0.0;
  Status status = Status::converged;
  int iterations = 0;
  int rank = 0;
  /// The number of non-zero edges.
  std::size_t n_edges = 0;

  /// Absent when nothing was left to tune.
  std::optional<Tuning> tuning;
  /// Whole sentences for the user: an empty model, a choice at the grid's end, no convergence.
  std::vector<std::string> warnings;

  /// The diffuse part of `model.coefficients`, in its units; empty without a background.
  /// `standardized`, `rank` and `n_edges` describe the other, structured part.
  Matrix background{};
  /// Each prepared edge's covariance, given the covariates, with what the matrices predict (Haufe
  /// et al., 2014). Unlike a coefficient, it can be read as that edge's association.
  Matrix pattern{};
  /// Empty unless fits were combined. The first is the one that the fields above describe; only
  /// `model`, `pattern`, `gain` and the tuning's `held_out` are those of the combination.
  std::vector<StackMember> members{};
  /// Absent when there was no cross-validation.
  std::optional<HeldOutGain> gain{};
  /// What `predict` gives for the cohort itself.
  std::vector<double> fitted{};
  /// For the multinomial family, each class's rank.
  std::vector<int> class_ranks{};
  /// As a cell's.
  double cpm_threshold = 0.0;
};

/// Tunes the penalties that are not given by cross-validation, then fits all subjects.
/// Throws InputError or Cancelled; a fit that did not converge says so in its status.
Fit fit(const Cohort& cohort, const Options& options = {});

/// One class's part of a multinomial fit: its matrices, coefficients and probabilities, in the form
/// that other families have. It is for reading, since a class cannot predict alone.
Fit class_part(const Fit& fit, std::size_t which);

}  // namespace spinnerfit
