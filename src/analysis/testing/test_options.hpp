// What the options of a test imply, and whether they suit a cohort.
#pragma once

#include <optional>
#include <vector>

#include "cohort/sample.hpp"
#include "spinnerfit/subnetworks.hpp"

namespace spinnerfit {

bool asks_for(const TestOptions& options, Statistic statistic);
std::vector<int> signs_of(Tail tail);
Variances variances_of(const TestOptions& options);
/// Absent if it is to be chosen from the edges.
std::optional<int> factors_of(const TestOptions& options);

/// Throws InputError if the options cannot be used with matrices of this layout.
void check_test_options(const TestOptions& options, const Layout& layout);

/// The subjects who take part, with any offset taken from the outcome.
struct TestSamples {
  Sample tested;
  /// Those to whom the model of a split is fitted.
  std::optional<Sample> fitted;
  /// What the edges are regressed on: the outcome, or each class's indicator in turn.
  Vector contrasts{};

  [[nodiscard]] Index count() const { return contrasts.size() / tested.size(); }
  /// The tested subjects, with one of those as their outcome.
  [[nodiscard]] Sample against_rest(Index which) const;
};

/// Throws InputError if the cohort cannot be tested with these options.
TestSamples test_samples(const Cohort& cohort, const TestOptions& options);

}  // namespace spinnerfit
