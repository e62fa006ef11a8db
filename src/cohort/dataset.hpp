// A cohort as read from users' files: the numbers, and the labels that the core has no use for.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "cohort/recipe.hpp"
#include "spinnerfit/cohort.hpp"

namespace spinnerfit::io {

struct Region {
  /// The user's name, or the number from 1. Names may repeat.
  std::string name;
  /// Empty if unknown.
  std::string network;
  /// x, y and z in millimetres.
  std::optional<std::array<double, 3>> position;
};

/// A subject who is in the files but not in the cohort.
struct LeftOut {
  std::string subject;
  /// Completes "left out because of ...", such as "no matrix".
  std::string reason;
};

/// What a dataset says of its own matrices, for one of the cohort's further sets.
struct SetDescription {
  std::vector<Region> regions;
  std::vector<Region> columns;
  std::string format;
};

/// A column of the table of subjects, with either a number or a label for each of the cohort's.
/// What is missing is NaN, or empty.
struct JoinedColumn {
  std::string name;
  std::vector<double> numbers{};
  std::vector<std::string> labels{};
};

struct Dataset {
  Cohort cohort;
  /// One ID for each subject of the cohort.
  std::vector<std::string> subjects;
  /// One for each row of a matrix.
  std::vector<Region> regions;
  /// One for each column of a general matrix; empty if symmetric.
  std::vector<Region> columns;
  std::string outcome_name;
  /// For the binomial family, the labels that were coded 0 and 1.
  std::string negative_class;
  std::string positive_class;
  std::vector<std::string> warnings;

  Recipe recipe;
  /// What was found, in words, such as "94 files, text".
  std::string format;
  /// How matrices were joined to the table, such as "by ID (participant_id)".
  std::string matching;
  std::vector<LeftOut> left_out;
  /// One for each of `cohort.also`.
  std::vector<SetDescription> also{};
  /// Only if the whole table was asked for.
  std::vector<JoinedColumn> table{};

  /// Those that each have a matrix: none but for the multinomial family.
  [[nodiscard]] const std::vector<std::string>& classes() const { return recipe.classes; }
};

}  // namespace spinnerfit::io
