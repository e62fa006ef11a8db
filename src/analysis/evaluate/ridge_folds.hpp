// Nested ridge without the matrices. Ridge sees a subject only through the kernel's scores, which
// no outcome changes, so one set of them serves the data and every permutation.
#pragma once

#include "model/training/folds.hpp"
#include "model/training/training_set.hpp"
#include "spinnerfit/tasks.hpp"

namespace spinnerfit {

class RidgeFolds {
 public:
  /// Whether the scores can stand in for fits with these options.
  static bool serves(const Sample& training, const Options& options);

  RidgeFolds(const Sample& training, const Sample& held_out, const Options& options,
             Workers& workers);

  /// Whether it was made for these subjects, with these weights and inner folds.
  [[nodiscard]] bool suits(const Sample& training) const;
  /// Tunes and fits the outcomes of subjects that it suits, and predicts the held-out ones.
  [[nodiscard]] Vector predict(const Sample& training, TaskFit& fit, Workers& workers) const;

 private:
  struct Split {
    Split(const Sample& training, Sample others, const Options& options, Workers& workers);

    /// The scores of the training subjects of positive weight, and of the others.
    Dense scores, other_scores;
    /// Without their matrices.
    Sample held_out;
    double ridge_unit = 1.0;
    std::vector<Penalties> grid;
    std::size_t edges = 0;
  };

  /// Each penalty's predictions, which are empty if there is no fit, and the worst gap.
  std::vector<Vector> solve(const Split& split, const Sample& training,
                            const std::vector<Penalties>& cells, double tolerance, double& gap,
                            Workers& workers) const;
  [[nodiscard]] Penalties tune(const Sample& training, double& gap, Workers& workers) const;

  Options options_;
  std::vector<Index> rows_;
  Vector weights_;
  std::vector<int> fold_strata_;
  Folds folds_;
  /// The inner folds', and then the whole training set's.
  std::vector<std::optional<Split>> splits_;
};

}  // namespace spinnerfit
