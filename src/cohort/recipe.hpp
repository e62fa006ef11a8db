// How a training cohort's files became numbers: what prediction must repeat.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "spinnerfit/layout.hpp"

namespace spinnerfit::io {

/// How a subject's matrix is laid out when it is one row of numbers. `lower` is 01, 02, 12, 03;
/// `upper` is 01, 02, 03, 12; `full` is all p x p values, row by row.
enum class EdgeOrder { lower, upper, lower_diagonal, upper_diagonal, full };
enum class Transform { none, fisher_z, log1p, inverse_fisher_z };
enum class MissingPolicy { error, mean, drop_subjects, drop_regions };

/// The names that options and stored models use, such as "fisher-z" and "drop-regions".
std::string_view name_of(EdgeOrder order);
std::string_view name_of(Transform transform);
std::string_view name_of(MissingPolicy policy);
/// The inverses of `name_of`. They throw InputError, listing the choices.
EdgeOrder edge_order_named(std::string_view name);
Transform transform_named(std::string_view name);
MissingPolicy missing_policy_named(std::string_view name);

/// The rows, or the columns, of the matrices as they were in the files.
struct Axis {
  /// One for each region, the dropped ones included. They may repeat.
  std::vector<std::string> names;
  /// The labels that the matrices themselves carried, one for each name; empty if they had none.
  std::vector<std::string> labels;
  /// The places in `names`, from 0 and rising, of the regions that the model leaves out.
  std::vector<std::size_t> dropped;

  bool operator==(const Axis&) const = default;
};

struct CovariateCoding {
  std::string column;
  /// Empty for a numeric column. The first is the reference; each other has a 0/1 column.
  std::vector<std::string> levels;
  /// Only if the levels are the harmonised sites: each one's share of the training subjects. A new
  /// site takes these in place of its 0/1 columns.
  std::vector<double> shares{};

  bool operator==(const CovariateCoding&) const = default;
};

struct Recipe {
  Shape shape = Shape::symmetric;
  Axis rows;
  /// Empty if symmetric.
  Axis columns;
  /// If the training matrices came as rows. The Python package reads new vectors by it.
  std::optional<EdgeOrder> edge_order;
  bool symmetrize = false;
  Transform transform = Transform::none;
  MissingPolicy missing = MissingPolicy::error;

  std::vector<CovariateCoding> covariates;
  /// These are empty where there was none.
  std::string offset_column;
  std::string id_column;
  std::vector<std::string> na_values;
  /// For the binomial family, the labels that were coded 0 and 1.
  std::string negative_class;
  std::string positive_class;
  /// The column of --harmonize, or empty.
  std::string site_column{};
  /// One for each further set of matrices, in the cohort's order. Of those only `name` and the
  /// fields up to `missing` have a meaning.
  std::vector<Recipe> also{};
  /// Empty but in a further set.
  std::string name{};
  /// For the multinomial family, the labels that were coded 0, 1, 2 and so on.
  std::vector<std::string> classes{};
  /// For the Cox family: the columns of --event and --strata, and the label of an event.
  std::string event_column{};
  std::string strata_column{};
  std::string event_label{};

  bool operator==(const Recipe&) const = default;
};

/// The layout of the matrices that the recipe yields, without the dropped regions.
Layout layout_of(const Recipe& recipe);

/// The names of the coded covariate columns, such as "Age" and "Sex=M".
std::vector<std::string> covariate_names(const Recipe& recipe);

/// Throws InputError if the fields contradict each other, as in a damaged model file.
void validate(const Recipe& recipe);

}  // namespace spinnerfit::io
