// Outcomes as they might have been if they had nothing to do with the edges.
#pragma once

#include <vector>

#include "analysis/test/edges/linear_model.hpp"
#include "cohort/sample.hpp"
#include "linalg/random.hpp"

namespace spinnerfit {

/// What the covariates leave of the outcome moves, and is then adjusted again (the scheme of Smith,
/// in Winkler et al., 2014). The edges stay with their factors and weights, which a permutation of
/// the edges would have to find anew. Without covariates the test is exact.
///
/// A group trades places with one that has as many members in each block, and its members are
/// shuffled within their blocks.
class Exchange {
 public:
  explicit Exchange(const Sample& sample);

  /// The share of the subjects whose group has no like one, and so stays where it is.
  [[nodiscard]] double unmatched_share() const;
  /// From now on such groups trade their means, block by block, if each group has one outcome.
  /// That is not valid, and serves only to finish a run that began so.
  void trade_unmatched_means() { trades_means_ = true; }

  /// From now on each unit keeps its residuals, with a random sign. That allows each unit a
  /// variance of its own and any dependence within it, but it is exact only for symmetric noise.
  void flip_signs_of(SubjectUnits units);
  [[nodiscard]] const SubjectUnits& flipped_units() const { return flipped_; }
  [[nodiscard]] bool flips_signs() const { return !flipped_.empty(); }

  [[nodiscard]] Vector draw(const Vector& residual, Random& random) const;
  /// The residual itself, and then so many draws that depend on no seed.
  [[nodiscard]] Dense beside_draws(const Vector& residual, Index count) const;

 private:
  SubjectUnits flipped_;
  /// Like groups, each with its members block by block.
  std::vector<std::vector<SubjectUnits>> alike_;
  /// For each block, the groups of one outcome that have no like group.
  std::vector<SubjectUnits> unmatched_;
  bool trades_means_ = false;
};

/// The first value's distance from the mean of the others, in their standard deviations.
double departure_of_first(const Vector& values);

/// Whether the outcome differs between the members of any unit.
bool varies_within(const SubjectUnits& units, const Vector& outcome);

}  // namespace spinnerfit
