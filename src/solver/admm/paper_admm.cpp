// The paper's ADMM, in its notation: minimise f(B) + g(C) + h(D) subject to D = B and D = C. With
// one penalty at zero, D carries the other and C is dropped (its appendix B).

#include <algorithm>
#include <cmath>

#include "linalg/lapack.hpp"
#include "solver/certificate.hpp"
#include "solver/solvers.hpp"
#include "solver/unpenalized_edges.hpp"

namespace spinnerfit {
namespace {

class PaperAdmm {
 public:
  PaperAdmm(const Problem& problem, const Request& request, Workers& workers)
      : problem_(problem),
        request_(request),
        workers_(workers),
        limits_(request.penalties.l1 * *request.weights),
        both_(request.penalties.nuclear > 0.0 && request.penalties.l1 > 0.0),
        b_(Vector::Zero(limits_.size())),
        c_(b_),
        d_(b_),
        z1_(b_),
        z2_(b_),
        delta1_(static_cast<double>(std::max<Index>(problem.loss.size(), 1))),
        delta2_(both_ ? delta1_ : 0.0) {}

  Solution solve() {
    int iterations = 0;
    bool stopped = false;
    while (!stopped && iterations < request_.max_iterations) {
      workers_.checkpoint();
      const Vector last_d = d_;
      update_b();
      if (both_) c_ = shrink_singular_values(d_ + z2_ / delta2_, delta2_);
      update_d();
      z1_ += delta1_ * (d_ - b_);
      z2_ += delta2_ * (d_ - c_);
      stopped = may_stop(last_d);
      if (++iterations % 10 == 0 && iterations <= 2000) balance_residuals(last_d);
    }
    Solution solution = certified();
    solution.iterations = iterations;
    solution.converged = stopped;
    return solution;
  }

 private:
  [[nodiscard]] double norm(const Vector& packed) const {
    return frobenius_norm(problem_.layout, packed);
  }

  /// Appendix A.1: ridge regression about D + Z1 / delta1, through the design's decomposition.
  void update_b() {
    const Spectrum& spectrum = *problem_.spectrum;
    const Vector centre = d_ + z1_ / delta1_;
    const Vector misfit = problem_.loss.outcome - problem_.signal(centre, workers_);
    const Vector rotated =
        spectrum.to_eigenbasis(misfit, workers_).array() / (spectrum.values.array() + delta1_);
    theta_ = delta1_ * spectrum.from_eigenbasis(rotated, workers_);
    b_ = centre + problem_.correlation(theta_, workers_) / delta1_;
  }

  /// Appendix A.2. A symmetric matrix's singular values are the sizes of its eigenvalues.
  Vector shrink_singular_values(const Vector& packed, double delta) {
    const Dense full = to_full(problem_.layout, packed);
    SingularTriplets parts;
    if (problem_.layout.is_symmetric()) {
      const Eigenpairs pairs = symmetric_eigenpairs(full);
      parts = {pairs.vectors, pairs.values.cwiseAbs(),
               pairs.vectors * pairs.values.cwiseSign().asDiagonal()};
    } else {
      parts = singular_triplets(full);
    }
    const Vector kept = (parts.values.array() - request_.penalties.nuclear / delta).max(0.0);
    rank_ = static_cast<int>((kept.array() > 0.0).count());
    return to_packed(problem_.layout, product(parts.left * kept.asDiagonal(), Form::plain,
                                              parts.right, Form::transposed));
  }

  /// Appendix A.3.
  void update_d() {
    const double delta = delta1_ + delta2_;
    const Vector q = (delta1_ * b_ + delta2_ * c_ - z1_ - z2_) / delta;
    if (request_.penalties.l1 == 0.0) {
      d_ = shrink_singular_values(q, delta);
    } else {
      d_ = q - q.cwiseMin(limits_ / delta).cwiseMax(-limits_ / delta);
    }
  }

  /// The paper's rule is relative to |B|, so it cannot be met where the solution is zero. There
  /// B's signal is judged against the outcome.
  [[nodiscard]] bool may_stop(const Vector& last_d) const {
    const double epsilon = std::min(1e-6, request_.tolerance);
    const double primal = std::max(both_ ? norm(c_ - b_) : 0.0, norm(d_ - b_));
    if (primal < epsilon * norm(b_) && norm(d_ - last_d) < epsilon * norm(last_d)) return true;
    const double largest_signal =
        std::max({norm(b_), norm(c_), norm(d_)}) * std::sqrt(problem_.spectrum->values.sum());
    return largest_signal <= epsilon * problem_.loss.outcome.norm();
  }

  /// Each step size keeps its relative primal and dual residuals within a factor of ten.
  void balance_residuals(const Vector& last_d) {
    const auto balance = [&](double& delta, const Vector& other, const Vector& multiplier) {
      const double primal = norm(d_ - other) * norm(multiplier);
      const double dual = delta * norm(d_ - last_d) * std::max(norm(d_), norm(other));
      if (primal > 10.0 * dual) delta *= 2.0;
      if (dual > 10.0 * primal) delta /= 2.0;
    };
    balance(delta1_, b_, z1_);
    if (both_) balance(delta2_, c_, z2_);
  }

  Solution certified() {
    Solution solution = evaluate(problem_, request_, d_, workers_);
    if (solution.objective >= problem_.null.loss) {
      solution = evaluate(problem_, request_, Vector::Zero(d_.size()), workers_);
      rank_ = 0;
    }
    if (request_.penalties.nuclear == 0.0) {
      Solution refitted = solution;
      BackgroundScores none{Dense(problem_.loss.size(), 0), {}};
      const Vector theta =
          UnpenalizedEdges(problem_, request_).refit(refitted, none, workers_).residual;
      solution.certify(
          entrywise_bound(problem_, request_, theta, problem_.correlation(theta, workers_)), 0.0);
      return solution;
    }
    NuclearNorm<double> workspace(problem_.layout);
    const PaddedVector<double> correlation(problem_.correlation(theta_, workers_));
    const PaddedVector<double> spectral(both_ ? z2_ : Vector(-z1_));
    solution.certify(best_spectral_bound<double>(
                         problem_, request_.penalties.nuclear, PaddedVector<double>(limits_),
                         {theta_, correlation, spectral, 1.0}, solution.objective, workspace),
                     0.0);
    solution.ranks = {rank_};
    return solution;
  }

  const Problem& problem_;
  const Request& request_;
  Workers& workers_;
  Vector limits_;
  bool both_;
  Vector b_, c_, d_, z1_, z2_;
  /// The residual of B.
  Vector theta_;
  double delta1_;
  double delta2_;
  int rank_ = 0;
};

}  // namespace

Solution solve_as_in_paper(const Problem& problem, const Request& request, Workers& workers) {
  return PaperAdmm(problem, request, workers).solve();
}

}  // namespace spinnerfit
