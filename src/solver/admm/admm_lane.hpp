#pragma once

#include <optional>

#include "solver/admm/anderson.hpp"
#include "solver/admm/loss_step.hpp"
#include "solver/nuclear_norm.hpp"
#include "solver/problem.hpp"

namespace spinnerfit {

struct AdmmState {
  Penalties penalties;
  /// B and U.
  VectorOf<float> estimate, spectral;
  Vector theta, eta, residual;
  double rho, softness;
  bool judges_sparse;
};

/// The state of one problem in the fast solver: ADMM on the dual,
///
///     maximise D(theta)  subject to  G = U + V,  |U|_2 <= lambda_N,  |V| <= lambda_L W,
///
/// where G = sum theta_i A_i, and B is the constraint's multiplier. An iteration updates theta,
/// V, U and B in turn. The caller does the two products with the design, for all lanes at once.
template <typename Real>
class AdmmLane {
 public:
  /// `empty` is for the background that all of its requests have.
  AdmmLane(const Problem& problem, const EmptyFit& empty, Workers& workers);

  /// Turns to a request, starting from the last one's state.
  void start(Request request);

  /// Adds A Z, which the theta step needs, and A D if a check will need that.
  void queue_signal(Batch<Real>& batch);
  /// Takes those products. Returns the solution if it is certified or has run out of iterations.
  std::optional<Solution> assess(NuclearNorm<Real>& workspace);
  [[nodiscard]] SubjectSide<Real>& subjects() { return subjects_; }
  /// Adds G, for the new theta.
  void queue_correlation(Batch<Real>& batch) {
    batch.add(subjects_.operand, correlation_, problem_.loss.predictors);
  }
  /// Updates V, U and B.
  void project(NuclearNorm<Real>& workspace);

 private:
  /// C or D as a possible answer.
  struct Candidate {
    const PaddedVector<Real>* matrix;
    /// With the penalty of the best background for this matrix.
    double loss;
    double nuclear;
    double l1;
    [[nodiscard]] double objective() const { return loss + nuclear + l1; }
  };

  void restore(const AdmmState& state);
  [[nodiscard]] bool check_is_due() const;
  void form_sparse_iterate();
  std::optional<Solution> check(NuclearNorm<Real>& workspace);
  Candidate candidate(const PaddedVector<Real>& matrix, const Vector& signal, double nuclear);
  /// Returns the bound that it found. If `thorough`, it tries several splits of G.
  double raise_bound(const Candidate& candidate, bool thorough, NuclearNorm<Real>& workspace);
  [[nodiscard]] Solution solution(const Candidate& candidate) const;

  [[nodiscard]] double cold_rho() const;
  [[nodiscard]] double charge(const PaddedVector<Real>& correlation) const;
  void scale_step_size();
  void balance_step_size(const Candidate& candidate, double bound);
  void accelerate();

  const Problem& problem_;
  const EmptyFit& empty_;
  Workers& workers_;
  Request request_;
  /// lambda_L W.
  PaddedVector<Real> limits_;

  SubjectSide<Real> subjects_;
  /// B, G and U.
  PaddedVector<Real> estimate_, correlation_, spectral_;
  /// C = B + (G - U - V) / rho before B's update: the iterate whose rank is exactly low.
  PaddedVector<Real> low_rank_;
  Shrunk shrunk_;
  /// Whether B is not zero, and whether it was restored, so that A B is still to come.
  bool under_way_ = false;
  bool restored_ = false;
  /// Z, the same sum after B's update.
  PaddedVector<Real> lookahead_;
  /// A B and A C, which follow from A Z because the three matrices lie on a line.
  Vector estimate_signal_, low_rank_signal_;
  /// D = C + (G - U - V) / rho for the next V: the iterate with exact zeros. And A D.
  PaddedVector<Real> sparse_, sparse_signal_;
  /// D costs more to judge than C, but is much the better where the l1 penalty dominates.
  bool judges_sparse_ = false;
  /// The last candidate's.
  Vector covariates_;
  BackgroundFit background_;
  std::optional<Anderson<Real>> anderson_;

  double bound_ = 0.0;
  double relaxation_ = 0.0;
  int iterations_ = 0;
  int next_check_ = 0;
  int next_revision_ = 0;
};

}  // namespace spinnerfit
