// All that differs between methods, in one value, so that no other code asks which it has.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>
#include "spinnerfit/fit.hpp"

namespace spinnerfit {

class Axes;
class CrossValidation;
class TrainingSet;
class Workers;
struct Grid;
struct Job;
struct Member;
struct Problem;
struct Sample;
struct Solution;

struct MethodRules {
  /// As the command and stored results have it.
  std::string_view name;
  /// For headings and legends.
  std::string_view title;
  /// Completes "The estimator".
  std::string_view estimator;
  /// The sentence for a fit without edges, up to its threshold, if that is the reason.
  std::string_view why_empty{};

  /// Its penalties.
  bool nuclear = false;
  bool l1 = false;
  bool ridge = false;
  /// Whether it selects edges by a threshold on their p-values.
  bool thresholds = false;
  bool takes_background = false;
  /// Whether the paper's solver can fit it.
  bool in_paper = false;
  /// Whether it needs no iterations, and so is solved in double precision from the start.
  bool closed_form = false;

  /// Its grid of penalties.
  Grid (*candidates)(Axes& axes) = nullptr;
  /// In place of the convex solvers.
  Solution (*solve)(const TrainingSet& training, const Problem& problem, double threshold,
                    double tolerance, Workers& workers) = nullptr;
  /// Tries reweighted candidates after the grid's `plain` choice, and returns the new choice.
  std::size_t (*reweight)(const Job& job, const Penalties& ends, CrossValidation& validation,
                          std::size_t plain) = nullptr;
  /// In place of one tuned fit, several fits to the same matrices, to be combined.
  std::vector<Member> (*members)(const Sample& sample, const Options& options,
                                 Workers& workers) = nullptr;

  [[nodiscard]] bool has_penalty() const { return nuclear || l1 || ridge; }
};

const MethodRules& rules_of(Method method);

/// In the order of the enumeration.
std::vector<std::string_view> method_names();

/// Whether a fit has a ridge penalty: its method's, or a background's.
bool has_ridge_penalty(const Options& options);

/// Whether the options leave a fit anything to choose by cross-validation.
bool leaves_tuning(const Options& options);

/// Whether a fit has folds. A method without penalties has nothing to choose, but reports its
/// held-out error.
bool cross_validates(const Options& options);

}  // namespace spinnerfit
