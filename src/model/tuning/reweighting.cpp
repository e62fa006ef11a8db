#include "model/tuning/reweighting.hpp"

#include <algorithm>
#include <cmath>

#include "model/tuning/ladder.hpp"
#include "model/tuning/neighbour_weights.hpp"

namespace spinnerfit {

double l1_in_round(int round, double l1, int its_round) {
  return l1 * std::pow(1.03, round - its_round);
}

bool is_scored_round(int round) {
  return round == 3 || round == 6 || (round > 0 && round % 12 == 0);
}

Reweighting::Reweighting(const Job& job, const TrainingSet& training, const Cell& last,
                         double nuclear_end)
    : job_(job),
      training_(training),
      last_(last),
      approach_(ladder(last.penalties.nuclear, 0.15 * nuclear_end, 2.5, 10)),
      weights_(job.weights) {}

std::optional<Request> Reweighting::next(const Solution* solution) {
  double factor = 1.0;
  if (!approach_.empty()) {
    factor = approach_.front();
    approach_.pop_front();
  } else if (round_ == last_.rounds) {
    return std::nullopt;
  } else {
    ++round_;
    const Layout& layout = training_.layout();
    const Index size = packed_size(layout);
    Vector weights = *weights_;
    for (Index from = 0; solution->exists && from < weights.size(); from += size) {
      const Vector estimate = solution->coefficients.segment(from, size);
      if (estimate.head(edge_count(layout)).isZero(0.0)) continue;
      weights.segment(from, size) = neighbour_weights(layout, estimate, job_.weights->head(size));
    }
    weights_ = std::make_shared<Vector>(std::move(weights));
  }
  const Penalties penalties{factor * last_.penalties.nuclear,
                            factor * l1_in_round(round_, last_.penalties.l1, last_.rounds),
                            last_.penalties.ridge};
  Request request = job_.request(training_, penalties, job_.options.cv_tolerance);
  request.weights = weights_;
  if (!is_scored_round(round_)) {
    // Many rough rounds find more than a few exact ones do in the same time.
    request.tolerance = 0.03;
    request.max_iterations = std::min(request.max_iterations, round_ == 0 ? 30 : 8);
  }
  return request;
}

}  // namespace spinnerfit
