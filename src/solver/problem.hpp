// One training set's convex problem, set up once and then solved at many penalties.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "solver/loss.hpp"
#include "solver/regression.hpp"
#include "solver/spectrum.hpp"
#include "spinnerfit/fit.hpp"

namespace spinnerfit {

struct Problem {
  Layout layout;
  /// One row of edges a subject, orthogonal to the loss's basis.
  RowMatrix design;
  Loss loss;
  /// The fit with B = 0.
  Regression null;
  /// Set by `factorize`. It depends on the design alone, so other outcomes can share it.
  std::shared_ptr<const Spectrum> spectrum;

  Problem(Layout edges, RowMatrix rows, Loss outcome);

  /// Sets the spectrum if it is missing: for a large problem a sketch, unless it is wanted
  /// `exactly`. A least-squares problem with more subjects than edges becomes an equivalent one
  /// with a row an edge.
  void factorize(Workers& workers, bool exactly = false);

  /// Turns a problem in single precision into one in mixed precision.
  void compute_in(Precision precision);

  /// That of B, with a packed matrix for each predictor.
  [[nodiscard]] Index size() const { return loss.predictors * packed_size(layout); }

  /// Calls `visit(entry)` for each of its entries that is an edge.
  template <typename Visit>
  void for_each_edge(Visit visit) const {
    for (Index from = 0; from < size(); from += packed_size(layout)) {
      for (Index entry = from; entry < from + design.cols(); ++entry) visit(entry);
    }
  }

  /// (<A_i, B>), for a packed B.
  [[nodiscard]] Vector signal(const Vector& coefficients, Workers& workers) const;
  /// The signal of a B whose only entry is a 1 at this edge of this matrix.
  [[nodiscard]] Vector column(Index entry) const;
  /// The sum of theta_i A_i, packed.
  [[nodiscard]] Vector correlation(const Vector& theta, Workers& workers) const;
  /// The share of the objective by which a bound is lowered, to cover the design's rounding.
  [[nodiscard]] double rounding_allowance() const;
};

/// Where the ADMM stood at a solution, for a later request to go on from.
struct AdmmState;

struct Request {
  Penalties penalties;
  /// The l1 penalty's packed weights.
  std::shared_ptr<const Vector> weights;
  double tolerance = 0.0;
  int max_iterations = 0;
  /// Whether small entries must come back as exact zeros, which costs a longer certificate.
  bool exact_zeros = false;
  /// If positive, the ridge penalty of a second matrix that is added to B.
  double background = 0.0;
  /// For the first request of a path: the state of a solution for the same subjects.
  std::shared_ptr<const AdmmState> start{};
  /// Whether the solution should come with its state.
  bool keep_state = false;
  /// Told the gap as it falls.
  std::function<void(double)> watch{};
};

struct Solution {
  /// Packed.
  Vector coefficients;
  /// The second matrix, likewise. Empty without one.
  Vector background;
  /// On the loss's basis.
  Vector covariates;
  double objective = 0.0;
  double lower_bound = 0.0;
  double relative_gap = 0.0;
  int iterations = 0;
  /// Known only to the solvers that have an iterate of exactly low rank: one for each matrix.
  std::vector<int> ranks;
  std::shared_ptr<const AdmmState> state;
  bool converged = false;
  /// False where the outcome is separated and no penalty holds the coefficients back.
  bool exists = true;

  /// The sum of the two matrices.
  [[nodiscard]] Vector total() const;
  /// Sets the bound, and from it the gap and the status.
  void certify(double bound, double tolerance);
};

/// A chain of related problems, each of which starts from the last one's answer. It is called with
/// that answer (at first with null) for the next request, until it has none.
using Path = std::function<std::optional<Request>(const Solution*)>;

/// The penalty of a packed B, given its nuclear norm.
double penalty_value(const Layout& layout, const Request& request, const Vector& coefficients,
                     double nuclear_norm);

/// A solution with these coefficients, their best covariates and their objective, but no bound.
Solution evaluate(const Problem& problem, const Request& request, Vector coefficients,
                  Workers& workers, Vector background = {});

}  // namespace spinnerfit
