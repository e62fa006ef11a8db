// What the user says about a cohort's files.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cohort/recipe.hpp"

namespace spinnerfit::io {

/// Where time runs in a time series: `rows` has one row a time point.
enum class TimeAxis { rows, columns };
/// Which axis of a three-dimensional array counts subjects.
enum class SubjectAxis { first, last };

enum class DecimalMark { point, comma };

/// Where the matrices are and how they are stored. Prediction may use another format than training.
struct MatrixOptions {
  /// Files, folders or glob patterns.
  std::vector<std::string> paths;
  /// The array, worksheet or measure to take from a file that has several.
  std::string variable;
  std::optional<EdgeOrder> edge_order;
  std::optional<SubjectAxis> subject_axis;
  bool edge_list = false;
  std::optional<TimeAxis> time_series;
  /// Average the matrices of a subject who has several.
  bool average_runs = false;
  /// The frequency band or condition to take, from 1, where a file has an axis for those.
  std::optional<std::size_t> slice{};
  /// A file with the ID of each matrix of a stack, or of each file that is named by position.
  std::string ids{};
  /// The code page of text that is not Unicode, in the tables too. Empty: Windows-1252.
  std::string encoding{};
  /// Refuse a file that lacks a region, whatever is done about missing edges.
  bool same_regions = false;
  /// The bytes that the work on so many subjects will need, so that a cohort that is too large for
  /// it is refused before it is read.
  std::function<double(std::size_t subjects, const Layout&)> memory_for_work{};
};

/// Further matrices of the same subjects. In prediction, the model gives the shape, the
/// symmetrising and the transform.
struct MatrixSetOptions {
  std::string name;
  MatrixOptions matrices{};
  std::vector<std::string> regions{};
  Shape shape = Shape::symmetric;
  bool symmetrize = false;
  Transform transform = Transform::none;
  /// By default the cohort's.
  std::optional<MissingPolicy> missing{};
};

/// The table of subjects.
struct SubjectOptions {
  /// Several are stacked or joined. There may be none for prediction from a model without
  /// covariates or an offset.
  std::vector<std::string> paths;
  /// The worksheet of an XLSX file.
  std::string sheet;
  std::string id_column;
  std::vector<std::string> na_values;
  /// Settles numbers such as 1,234: the other mark then separates thousands.
  std::optional<DecimalMark> decimal_mark;
  /// Conditions that a row must all meet, such as "visit=baseline" and "motion<0.2".
  std::vector<std::string> where{};
};

/// New subjects, for prediction.
struct NewSubjectOptions {
  MatrixOptions matrices;
  SubjectOptions subjects;
  /// Tables that name the regions of matrices that have no labels.
  std::vector<std::string> regions;
  /// In place of the training policy.
  std::optional<MissingPolicy> missing;
  std::vector<MatrixSetOptions> also{};
};

/// A cohort to learn from. An empty name means that there is no such column or file.
struct CohortOptions {
  MatrixOptions matrices;
  SubjectOptions subjects;
  /// Tables of regions. Several are joined side by side, such as names and coordinates.
  std::vector<std::string> regions;

  Shape shape = Shape::symmetric;
  bool symmetrize = false;
  Transform transform = Transform::none;
  MissingPolicy missing = MissingPolicy::error;

  std::string outcome;
  std::string positive_class;
  std::vector<std::string> covariates;
  /// Covariates whose numbers are codes.
  std::vector<std::string> categorical;
  std::string case_weights;
  std::string offset;
  std::string groups;
  std::string fold_column;
  /// The column of sites between which the edges are harmonised.
  std::string sites{};
  std::string blocks{};
  std::vector<MatrixSetOptions> also{};
  /// For the Cox family. `positive_class` is then the label of an event.
  std::string event{};
  std::string strata{};
  /// Also keeps the columns that have no role.
  bool whole_table = false;
};

}  // namespace spinnerfit::io
