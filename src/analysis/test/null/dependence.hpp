// How a test's subjects depend on each other, as far as the groups, blocks and outcome tell.
#pragma once

#include "analysis/test/null/exchange.hpp"
#include "cohort/sample.hpp"

namespace spinnerfit {

/// Why units get random signs, in place of being permuted. Stored runs rely on these numbers.
enum class Flips {
  none = 0,
  /// The edges vary more among some subjects.
  variances = 1,
  /// The outcome varies within units, and each may have a slope of its own.
  slopes = 2,
  /// The groups differ much in size, and so each gets the same weight.
  sizes = 3
};

struct Dependence {
  /// What the design calls for, whatever the edges show.
  Flips flips = Flips::none;
  /// Those that may be taken as independent: the groups, joined with the blocks if these are people
  /// or pairs rather than sites.
  SubjectUnits units;
  /// Large groups or blocks, within which subjects are permuted unless their slopes differ. Empty
  /// if there are too few to be given signs.
  SubjectUnits large_units;
  /// Each subject's weight in the design, with a mean of 1.
  Vector weights;
};

/// The sample's outcome is that of the whole test, such as each subject's class.
Dependence dependence_of(const Sample& sample);

/// Groups and nothing more, as in a run that keeps the rules of draws version 3.
Dependence bare_groups(const Sample& sample);

}  // namespace spinnerfit
