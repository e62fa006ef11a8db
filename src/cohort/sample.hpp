#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cohort/edge_rows.hpp"
#include "families/outcomes.hpp"
#include "spinnerfit/cohort.hpp"

namespace spinnerfit {

class StepCache;

/// Some of a cohort's subjects, perhaps with repeats. It refers to the cohort's edges and owns
/// all else, so that folds, resamples and permutations never copy the matrices.
struct Sample : Outcomes {
  /// Every subject. The optional columns must have the right sizes.
  explicit Sample(const Cohort& cohort);

  [[nodiscard]] Index size() const { return std::ssize(rows); }
  /// The subjects at these places of this sample.
  [[nodiscard]] Sample subset(const std::vector<Index>& places) const;
  /// Without the subjects whose weight is zero, who have no part in any fit.
  [[nodiscard]] Sample with_positive_weight() const;
  /// The same subjects with the cohort's further matrices of this name, or with no name its own.
  /// Throws InputError if it has none such.
  [[nodiscard]] Sample with_set(const std::string& name) const;
  /// The same subjects with these matrices, a row each, which the result and its subsets share.
  [[nodiscard]] Sample with_matrices(std::shared_ptr<const MatrixSet> matrices) const;

  [[nodiscard]] Vector edges(Index place) const {
    Vector row(edges_.cols());
    read_edges(place, row);
    return row;
  }
  /// Fills `values` with a subject's edges from `first` on.
  void read_edges(Index place, Eigen::Ref<Vector> values, Index first = 0) const {
    edges_.read(stored_rows_[place], {values.data(), static_cast<std::size_t>(values.size())},
                first);
  }
  /// Whether no step has changed its matrices.
  [[nodiscard]] bool is_as_given() const { return prepared_ == nullptr; }
  [[nodiscard]] bool has_matrices_of(const Sample& other) const {
    return edges_ == other.edges_ && stored_rows_ == other.stored_rows_;
  }
  /// Empty unless the matrices are covariances.
  [[nodiscard]] std::span<const double> diagonal(Index place) const {
    return diagonals_->empty() ? std::span<const double>() : diagonals_->row(stored_rows_[place]);
  }
  [[nodiscard]] const Layout& layout() const { return *layout_; }
  [[nodiscard]] std::string covariate_name(Index column) const;

  const Cohort* source;
  /// Each subject's row in the cohort.
  std::vector<Index> rows;
  Dense covariates;
  Vector offset;
  /// Without groups in the cohort, each of its subjects is one, so that copies stay together.
  std::vector<int> groups;
  /// Empty unless the user chose the folds.
  std::vector<int> folds;
  /// What random folds keep in balance, if not the outcome.
  std::vector<int> fold_strata;
  /// If set, it spares fits to the same subjects from preparing them again.
  std::shared_ptr<StepCache> cache;

 private:
  const Layout* layout_;
  EdgeRows edges_;
  const Matrix* diagonals_;
  /// Each subject's row in those.
  std::vector<Index> stored_rows_;
  std::shared_ptr<const MatrixSet> prepared_;
};

}  // namespace spinnerfit
