// A background is a second matrix C under lambda |C|^2 / 2. At the optimum it is G / lambda, so it
// needs no unknowns of its own: its signal is K theta / lambda, and the dual loses |G|^2 / 2
// lambda.
#pragma once

#include "solver/problem.hpp"

namespace spinnerfit {

/// The best fit with B = 0: that of the covariates, and of any background.
struct EmptyFit {
  /// `ridge` is the background's penalty, or 0 for none. With one, the problem must be factorised.
  EmptyFit(const Problem& problem, double ridge, Workers& workers);

  Regression fit;
  /// Packed, or empty.
  Vector background;
  double objective;
};

/// C = sum dual_i A_i.
struct BackgroundFit {
  Vector dual;
  Vector signal;
  double penalty = 0.0;
};

/// The background that minimises |target - signal|^2 / (2 softness) plus its penalty.
BackgroundFit fit_background(const Problem& problem, double ridge, Vector target, double softness,
                             Workers& workers);

/// What a background takes from the dual objective, at a theta with this G.
template <typename Packed>
double background_charge(const Layout& layout, double ridge, const Packed& correlation) {
  if (ridge == 0.0) return 0.0;
  return full_sum(layout, correlation.template cast<double>().cwiseAbs2()) / (2.0 * ridge);
}

}  // namespace spinnerfit
