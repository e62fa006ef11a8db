// Everything that is learnt from training subjects before the solver runs, and the way back from
// the solver's answer to the user's terms.
#pragma once

#include "cohort/sample.hpp"
#include "model/training/response.hpp"
#include "prepare/scaling.hpp"
#include "solver/problem.hpp"
#include "spinnerfit/model.hpp"

namespace spinnerfit {

/// The solver sees a design, an outcome and case weights of size 1, whatever the user's units, so
/// that single precision neither overflows nor underflows. Its values times these are the user's.
struct Units {
  double edge = 1.0;
  double outcome = 1.0;
  double case_weight = 1.0;

  [[nodiscard]] double coefficient() const { return outcome / edge; }
  [[nodiscard]] double objective() const { return case_weight * outcome * outcome; }
  [[nodiscard]] double norm_penalty() const { return case_weight * outcome * edge; }
  [[nodiscard]] double ridge_penalty() const { return case_weight * edge * edge; }
  [[nodiscard]] Penalties for_solver(const Penalties& user) const {
    return {user.nuclear / norm_penalty(), user.l1 / norm_penalty(), user.ridge / ridge_penalty()};
  }
};

/// Subjects that took no part in a training set, prepared as its own were.
struct HeldOut {
  RowMatrix design;
  FixedPart fixed;
  double signal_unit = 1.0;
  Index packed_size = 0;

  /// What a packed matrix adds to their linear predictors.
  [[nodiscard]] Vector signal(const Vector& coefficients, Workers& workers) const;
  /// Their linear predictors, without the background.
  [[nodiscard]] Vector predict(const Solution& solution, Workers& workers) const;
};

class TrainingSet {
 public:
  TrainingSet(const Sample& sample, const Options& options);

  [[nodiscard]] Index size() const { return sample_.size(); }
  [[nodiscard]] const Layout& layout() const { return sample_.layout(); }
  [[nodiscard]] const Units& units() const { return units_; }
  [[nodiscard]] Index covariate_rank() const { return basis().cols(); }
  [[nodiscard]] Index predictors() const { return response_.loss().predictors; }
  [[nodiscard]] std::size_t varying_edges() const {
    return (scaling_.factors.array() != 0.0).count();
  }
  /// The sum over edges of a standardised edge's variance.
  [[nodiscard]] double total_variance() const { return scaling_.total_variance; }
  /// The ridge penalty that suits as much noise as signal.
  [[nodiscard]] double ridge_scale() const {
    return multiplicity(layout()) * total_variance() * units_.case_weight;
  }
  /// The subjects of positive weight, and the orthonormal columns of their weighted covariates.
  [[nodiscard]] const Sample& sample() const { return sample_; }
  [[nodiscard]] const Dense& basis() const { return response_.basis().columns(); }
  [[nodiscard]] const Vector& edge_means() const { return imputation_.means; }
  [[nodiscard]] const Vector& row_factors() const { return response_.row_factors(); }

  [[nodiscard]] Problem problem(Precision precision, Workers* workers = nullptr) const;
  /// G = sum theta_i A_i at the null fit, packed, in the user's units.
  [[nodiscard]] Vector null_correlation() const;
  [[nodiscard]] HeldOut prepare(const Sample& subjects, Precision precision,
                                Workers* workers = nullptr) const;
  /// Those two, with the designs that they gave for the same subjects and perhaps another outcome.
  [[nodiscard]] Problem problem(RowMatrix design) const;
  [[nodiscard]] HeldOut prepare(const Sample& subjects, RowMatrix design) const;
  /// A packed matrix of the solver, in the input's units.
  [[nodiscard]] Matrix in_input_units(const Vector& coefficients) const;
  [[nodiscard]] Model model(const Solution& solution) const;

 private:
  /// A subject's edges, imputed and scaled.
  void scale(const Sample& subjects, Index place, Vector& row) const;
  /// Their edges, scaled, less the part that the covariates explain, and times their factors.
  [[nodiscard]] RowMatrix design(const Sample& subjects, const Dense& on_basis,
                                 const Vector& factors, Precision precision,
                                 Workers* workers) const;

  Sample sample_;
  Family family_;
  Imputation imputation_;
  Scaling scaling_;
  Response response_;
  /// The scaled edges' coefficients on the basis. Empty if centring has already removed it.
  Dense edges_on_basis_;
  Units units_;
};

/// From a column for each predictor: its intercept, and then its covariates' coefficients.
void set_fixed_coefficients(Model& model, const Dense& betas);

}  // namespace spinnerfit
