// How columns of numbers or labels become a cohort's covariates and classes, for every front end.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cohort/names.hpp"
#include "cohort/recipe.hpp"
#include "spinnerfit/cohort.hpp"
#include "spinnerfit/errors.hpp"
#include "spinnerfit/matrix.hpp"

namespace spinnerfit::io {

/// A number as a label, in its shortest form, so that 2 and 2.0 are one level.
std::string label_of(double value);
/// The whole label as a finite number, whatever the host's locale.
std::optional<double> number_of(std::string_view label);
/// Such as -999 or "unknown".
bool resembles_missing_code(std::string_view label);

/// One value a subject, none of them missing. A column of levels has labels, any other numbers.
struct PlainColumn {
  std::string name;
  std::vector<double> numbers{};
  Names labels{};
  /// The order of the levels, such as a factor's own. Empty: their natural order.
  Names order{};
  /// The user said that it holds levels, so their number is not questioned.
  bool declared = false;
  /// Whether labels that differ only in letter case are different levels.
  bool match_case = false;
};

/// How messages name the options of a front end. The defaults are the command's.
struct CodingWords {
  std::string for_levels = "use --categorical";
  std::string for_missing_codes = "add any that means a missing value to --na-values";
  std::string two_classes = "--family binomial needs two classes";
};

/// The distinct labels of a column.
class Levels {
 public:
  explicit Levels(Names names);
  /// Those that occur. Warns of labels that it takes as one.
  static Levels of(const PlainColumn& column, Names& warnings);

  [[nodiscard]] const Names& names() const { return names_; }
  /// The level of this spelling, or else the first that differs from it only in letter case or in
  /// how a number is written.
  [[nodiscard]] std::optional<std::size_t> find(const std::string& label) const;

 private:
  Names names_;
  std::map<std::string, std::size_t> exact_;
  std::map<std::string, std::size_t> loose_;
};

/// Each subject's level, from 0: for groups, blocks and folds.
std::vector<int> level_codes(const PlainColumn& column, Names& warnings);

/// Refuses a column of one level, or of so many that it hardly holds levels. Warns of stray ones.
CovariateCoding learn_coding(const PlainColumn& column, Names& warnings,
                             const CodingWords& words = {});

/// Says where the level is, so that a front end can name the line or the subject.
class UnseenLevel : public InputError {
 public:
  UnseenLevel(const CovariateCoding& coding, const std::string& label, std::size_t covariate_place,
              std::size_t subject_place);
  std::size_t covariate;
  std::size_t subject;
};

/// The columns of `covariate_names`, from one column for each covariate. Throws UnseenLevel, but
/// for a new site of a model that harmonises.
Matrix code_covariates(const Recipe& recipe, const std::vector<PlainColumn>& columns);

/// Gives the covariate whose levels are the training cohort's sites, if there is one, their shares.
void learn_site_shares(const Cohort& cohort, Recipe& recipe);

struct TwoClasses {
  std::string negative;
  std::string positive;
  /// 1 for each subject of the positive class, else 0.
  std::vector<double> outcome;
};

/// Says which class was taken as positive, unless that is the usual choice, as of 0 and 1.
void warn_of_sorted_classes(const std::string& column, const std::string& negative,
                            const std::string& positive, Names& warnings);

/// If `positive` is empty, it is the later class of the column's order; or, without an order, the
/// larger number or the label that sorts last, with a warning unless that is the usual choice.
TwoClasses code_classes(const PlainColumn& column, const std::string& positive, Names& warnings,
                        const CodingWords& words = {});

}  // namespace spinnerfit::io
