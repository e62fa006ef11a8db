// The columns that an analysis uses, and how they become the cohort's numbers.
#pragma once

#include <optional>
#include <vector>

#include "cohort/dataset.hpp"
#include "families/family.hpp"
#include "read/containers/array.hpp"
#include "read/subjects/column.hpp"
#include "spinnerfit/options.hpp"

namespace spinnerfit::io {

/// Made before the matrices are read, so that a fault in the table shows at once, and applied
/// afterwards, so that levels come only from the subjects who are left.
class SubjectVariables {
 public:
  /// For training.
  SubjectVariables(const Table& table, const CohortOptions& options, Family family);
  /// For prediction: the covariates, the offset, the sites and the strata, coded as in training.
  SubjectVariables(const Table& table, const SubjectOptions& options, const Recipe& recipe);

  /// The name of the first column that the row lacks.
  [[nodiscard]] std::optional<std::string> lacking(std::size_t row) const;

  /// Fills all of the cohort but its edges from these rows; in training, the recipe too.
  void apply(const Extents& rows, Dataset& dataset) const;

 private:
  struct Covariate {
    Column column;
    bool categorical = false;
    /// The user said so, or training did.
    bool declared = false;
  };

  /// Those whose role makes them labels, which they then are as covariates too.
  [[nodiscard]] std::vector<const Column*> label_columns() const;
  [[nodiscard]] std::vector<const Column*> columns() const;
  void code_covariates(const Extents& rows, Dataset& dataset) const;
  void code_outcome(const Column& outcome, const Extents& rows, Dataset& dataset) const;

  void code_times(const Column& outcome, const Extents& rows, Dataset& dataset) const;

  bool training_;
  OutcomeKind kind_ = OutcomeKind::numbers;
  std::string positive_class_;
  std::vector<Covariate> covariates_;
  std::optional<Column> outcome_;
  std::optional<Column> case_weights_;
  std::optional<Column> offset_;
  std::optional<Column> groups_;
  std::optional<Column> folds_;
  std::optional<Column> sites_;
  std::optional<Column> blocks_;
  std::optional<Column> event_;
  std::optional<Column> strata_;
};

}  // namespace spinnerfit::io
