#pragma once

#include <deque>
#include <memory>
#include <optional>

#include "model/training/job.hpp"

namespace spinnerfit {

/// The l1 penalty rises from round to round, so that the low-rank structure is found before
/// sparsity fixes it. This is its value in one round, given its value in another.
double l1_in_round(int round, double l1, int its_round);

/// Whether a reweighting is scored, and may end, after this round.
bool is_scored_round(int round);
constexpr int most_rounds = 48;

/// The adaptive method's sequence of problems on one training set: plain fits down to the nuclear
/// penalty, and then rounds whose weights come from the last estimate.
class Reweighting {
 public:
  /// It ends with `last`'s round and penalties. `nuclear_end` is the grid's end.
  Reweighting(const Job& job, const TrainingSet& training, const Cell& last, double nuclear_end);

  /// As a Path.
  std::optional<Request> next(const Solution* solution);
  /// The last request's round, which is 0 before the first weights.
  [[nodiscard]] int round() const { return round_; }

 private:
  const Job& job_;
  const TrainingSet& training_;
  Cell last_;
  /// The factors on the penalties of the plain fits that are still to come.
  std::deque<double> approach_;
  std::shared_ptr<const Vector> weights_;
  int round_ = 0;
};

}  // namespace spinnerfit
