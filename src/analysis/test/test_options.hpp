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
/// Whether random signs take the place of permutations if the edges' variances differ.
bool allows_unequal_variances(const TestOptions& options);
/// Whether the test finishes a run of draws version 3 or less. That removes factors for all local
/// statistics, fills gaps with means, and takes visits and unlike groups to be exchangeable.
bool keeps_first_rules(const TestOptions& options);
/// Whether the statistic reads the edges beyond the factors, if there are any.
bool removes_factors(Statistic statistic, const TestOptions& options);
/// Absent if it is to be chosen from the edges.
std::optional<int> factors_of(const TestOptions& options);

/// Throws InputError if the options cannot be used with matrices of this layout.
void check_test_options(const TestOptions& options, const Layout& layout);

/// The subjects who take part, with any offset taken from the outcome.
struct TestSamples {
  Sample tested;
  /// Those to whom the model of a split is fitted.
  std::optional<Sample> fitted;
  /// What the edges are regressed on, in columns: the outcome, or each class's indicator.
  Dense contrasts{};
};

/// Throws InputError if the cohort cannot be tested with these options.
TestSamples test_samples(const Cohort& cohort, const TestOptions& options);

}  // namespace spinnerfit
