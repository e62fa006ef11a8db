// All that differs between families, in one value, so that no other code asks which it has.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "spinnerfit/options.hpp"

namespace spinnerfit {

class Likelihood;
struct Metric;
struct Outcomes;

/// How a column of outcomes is read and shown. `classes` are two, and `categories` any number.
enum class OutcomeKind { numbers, classes, counts, categories, times };

/// A family as messages and reports speak of it.
struct FamilyWords {
  /// Completes "an outcome must be".
  std::string_view outcome_rule;
  /// Such as "logistic model".
  std::string_view model;
  /// Follows the model's name in a paragraph of methods. May be empty, as may the next two.
  std::string_view link;
  /// Such as "log odds".
  std::string_view coefficient_unit;
  /// Such as "stratified by class".
  std::string_view stratification;
  /// Such as "squared error".
  std::string_view deviance;
};

class FamilyRules {
 public:
  virtual ~FamilyRules() = default;

  [[nodiscard]] virtual std::string_view name() const = 0;
  [[nodiscard]] virtual FamilyWords words() const = 0;

  [[nodiscard]] virtual OutcomeKind outcome_kind() const = 0;
  [[nodiscard]] bool has_classes() const {
    return outcome_kind() == OutcomeKind::classes || outcome_kind() == OutcomeKind::categories;
  }
  [[nodiscard]] bool has_times() const { return outcome_kind() == OutcomeKind::times; }
  [[nodiscard]] virtual bool allows(double outcome) const = 0;
  /// How many linear predictors each of these subjects has.
  [[nodiscard]] virtual std::ptrdiff_t predictors(const Outcomes& /*outcomes*/) const { return 1; }
  /// Why a model of so many predictors cannot be fitted to these subjects, or nothing. `classes`
  /// are the names, if there are any.
  [[nodiscard]] virtual std::string lack(const Outcomes& training, std::ptrdiff_t predictors,
                                         const std::vector<std::string>& classes) const = 0;

  /// Least squares takes weights, offsets and covariates out of the problem beforehand, and has
  /// residuals that can be permuted.
  [[nodiscard]] virtual bool is_least_squares() const { return false; }
  [[nodiscard]] virtual std::unique_ptr<Likelihood> likelihood(const Outcomes& outcomes,
                                                               std::ptrdiff_t predictors) const = 0;
  /// Turns linear predictors into expected outcomes, probabilities or relative risks.
  [[nodiscard]] virtual std::vector<double> expected(std::vector<double> eta,
                                                     std::ptrdiff_t predictors) const = 0;

  /// The scores of an evaluation, the main one first.
  [[nodiscard]] virtual std::vector<Metric> metrics() const = 0;
  /// Each subject's stratum, from 0, which random folds keep in balance.
  [[nodiscard]] virtual std::vector<int> fold_strata(const Outcomes& outcomes) const = 0;
  /// The expected outcomes `means` on a scale on which an outcome's standard deviation is 1.
  /// Permutations trade only between subjects who lie close on it.
  [[nodiscard]] virtual std::vector<double> permutation_scale(const Outcomes& outcomes,
                                                              std::vector<double> means) const = 0;
};

const FamilyRules& rules_of(Family family);

/// In the order of the enumeration.
std::vector<std::string_view> family_names();

/// Such as "'ADHD'", or without names the number.
std::string class_in_words(const std::vector<std::string>& classes, std::ptrdiff_t which);

}  // namespace spinnerfit
