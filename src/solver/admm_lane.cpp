#include "solver/admm_lane.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "solver/certificate.hpp"
#include "solver/knob.hpp"

namespace spinnerfit {
std::atomic<long> n_iter, n_check;
namespace {

/// A step size at which a B near zero still moves.
double largest_rho(const Problem& problem) {
  const Vector& values = problem.spectrum->values;
  if (!(values.sum() > 0.0)) return 1.0;
  Vector residual;
  Vector curvature;
  problem.loss.derivatives(problem.null.eta, residual, curvature);
  return KNOB(RMAX, 0.5) * values.mean() * std::max(curvature.mean(), 1e-12);
}

}  // namespace

template <typename Real>
AdmmLane<Real>::AdmmLane(const Problem& problem, Workers& workers)
    : problem_(problem),
      workers_(workers),
      limits_(packed_size(problem.layout)),
      subjects_(problem),
      estimate_(limits_),
      correlation_(limits_),
      spectral_(limits_),
      low_rank_(limits_),
      lookahead_(limits_),
      estimate_signal_(Vector::Zero(problem.loss.size())),
      covariates_(problem.null.coefficients) {}

template <typename Real>
void AdmmLane<Real>::start(Request request) {
  const Penalties last = std::exchange(request_, std::move(request)).penalties;
  const Penalties& lambda = request_.penalties;
  *limits_ = (lambda.l1 * *request_.weights).template cast<Real>();
  if (shrunk_.rank == 0) {
    // The last answer was zero, or there is none: the null fit is the best start.
    subjects_ = SubjectSide<Real>(problem_);
    subjects_.rho = largest_rho(problem_);
    for (PaddedVector<Real>* matrix : {&estimate_, &spectral_, &lookahead_}) (**matrix).setZero();
    estimate_signal_.setZero();
  } else {
    // Where a fit nearly interpolates, scaling both penalties scales the dual and leaves B as it
    // is.
    const double nuclear = lambda.nuclear / last.nuclear;
    const double l1 = last.l1 > 0.0 && lambda.l1 > 0.0 ? lambda.l1 / last.l1 : nuclear;
    *spectral_ *= static_cast<Real>(nuclear);
    subjects_.rescale(problem_.loss, std::sqrt(nuclear * l1));
  }
  bound_ = 0.0;
  iterations_ = 0;
  next_check_ = 1;
  next_revision_ = 0;
}

template <typename Real>
void AdmmLane<Real>::project(NuclearNorm<Real>& workspace) {
  ++n_iter;
  if (iterations_ == next_revision_) revise_step_size();
  // Over-relaxation is faster, but three blocks are only known to converge without it.
  relaxation_ = iterations_ < 1000 ? KNOB(TAU, 1.7) : 1.0;
  const auto rho = static_cast<Real>(subjects_.rho);
  const auto relaxation = static_cast<Real>(relaxation_);
  auto input = *workspace.input();

  // V = clip(G - U + rho B), and then U = rho (M - shrink(M)) for M = B + (G - V) / rho.
  input = *correlation_ + rho * *estimate_;
  input = (input - (input - *spectral_).cwiseMin(*limits_).cwiseMax(-*limits_)) * (1 / rho);
  shrunk_ = workspace.shrink(request_.penalties.nuclear / subjects_.rho, low_rank_);
  *spectral_ = rho * (input - *low_rank_);
  *lookahead_ = *low_rank_ + relaxation * (*low_rank_ - *estimate_);
  *estimate_ += relaxation * (*low_rank_ - *estimate_);
  ++iterations_;
}

/// rho turns B's scale into the dual's, so it follows the ratio of their sizes.
template <typename Real>
void AdmmLane<Real>::revise_step_size() {
  next_revision_ = static_cast<int>(KNOB(REV, 2) * iterations_) + static_cast<int>(KNOB(REV0, 2));
  const Layout& layout = problem_.layout;
  const double size = frobenius_norm(layout, *estimate_);
  if (size == 0.0) return;
  const double spectral = frobenius_norm(layout, *spectral_);
  const double entrywise =
      frobenius_norm(layout, (*correlation_ - *spectral_).cwiseMin(*limits_).cwiseMax(-*limits_));
  const double rho = std::hypot(KNOB(C1, 0.5) * spectral, KNOB(C2, 0.2) * entrywise) / size;
  const double largest = KNOB(RCAP, 1) * largest_rho(problem_);
  subjects_.rho = std::clamp(rho, 1e-12 * largest, largest);
}

template <typename Real>
std::optional<Solution> AdmmLane<Real>::assess(NuclearNorm<Real>& workspace) {
  const Layout& layout = problem_.layout;
  subjects_.signal = multiplicity(layout) * (*subjects_.operand).template cast<double>();
  if (iterations_ == 0) return std::nullopt;
  low_rank_signal_ = (subjects_.signal + relaxation_ * estimate_signal_) / (1.0 + relaxation_);
  estimate_signal_ += relaxation_ * (low_rank_signal_ - estimate_signal_);
  const bool last = iterations_ >= request_.max_iterations;
  if (iterations_ < next_check_ && !last) return std::nullopt;

  const double nuclear = request_.penalties.nuclear * shrunk_.nuclear_norm;
  const double l1 = full_sum(layout, (*limits_).cwiseProduct((*low_rank_).cwiseAbs()));
  Regression fit = refit_covariates(problem_.loss, low_rank_signal_, covariates_);
  covariates_ = std::move(fit.coefficients);
  const double objective = std::min(fit.loss + nuclear + l1, problem_.null.loss);
  const double enough = objective * (1.0 - request_.tolerance);
  if (bound_ < enough) raise_bound(objective, nuclear > 0.0 ? l1 / nuclear : 1.0, last, workspace);
  if (!(bound_ >= enough) && !last) return std::nullopt;

  Solution solution = zero_solution();
  // At a loose tolerance zero may pass as well, but it would tell the caller less.
  if (objective < solution.objective) {
    if (request_.exact_zeros && request_.penalties.l1 > 0.0) {
      solution = evaluate(problem_, request_, sparse_iterate(), workers_);
    } else {
      solution.coefficients = (*low_rank_).template cast<double>();
      solution.covariates = covariates_;
      solution.objective = objective;
    }
    solution.rank = solution.coefficients.isZero(0.0) ? 0 : shrunk_.rank;
  }
  solution.iterations = iterations_;
  solution.certify(bound_, request_.tolerance);
  if (solution.converged || last) return solution;
  // The sparse iterate lags behind, and a better bound would let it pass sooner.
  raise_bound(objective, nuclear > 0.0 ? l1 / nuclear : 1.0, true, workspace);
  next_check_ = iterations_ + 2 + iterations_ / 12;
  return std::nullopt;
}

template <typename Real>
void AdmmLane<Real>::raise_bound(double objective, double penalty_ratio, bool last,
                                 NuclearNorm<Real>& workspace) {
  Vector theta = subjects_.theta;
  const bool moved = problem_.loss.repair_dual(theta);
  const std::optional<double> t =
      affordable_shrinkage(problem_, theta, objective, request_.tolerance);
  next_check_ = iterations_ + 1 + iterations_ / 32;
  if (!t && !last) return;
  ++n_check;

  PaddedVector<Real> repaired;
  if (moved) repaired = PaddedVector<Real>(problem_.correlation(theta, workers_));
  const DualGuess<Real> guess{theta, moved ? repaired : correlation_, spectral_, penalty_ratio};
  const double lambda = request_.penalties.nuclear;
  const double bound =
      last ? best_spectral_bound(problem_, lambda, limits_, guess, objective, workspace)
           : spectral_bound(problem_, lambda, limits_, guess, *t, workspace);
  bound_ = std::max(bound_, bound);
  // A check costs half an iteration, so the further off it was, the longer the next one waits.
  const double miss = std::max(1.0, (1.0 - bound_ / objective) / request_.tolerance);
  next_check_ += static_cast<int>(std::min(std::log(miss), 2.0) *
                                  (KNOB(W0, 1.0) + KNOB(W1, 0.15) * iterations_));
}

template <typename Real>
Solution AdmmLane<Real>::zero_solution() const {
  Solution solution;
  solution.coefficients = Vector::Zero(packed_size(problem_.layout));
  solution.covariates = problem_.null.coefficients;
  solution.objective = problem_.null.loss;
  solution.rank = 0;
  return solution;
}

/// D = B + (G - U - V) / rho for the next V, which soft-thresholds each entry.
template <typename Real>
Vector AdmmLane<Real>::sparse_iterate() const {
  const auto rho = static_cast<Real>(subjects_.rho);
  const VectorOf<Real> sum = *correlation_ - *spectral_ + rho * *low_rank_;
  Vector sparse =
      ((sum - sum.cwiseMin(*limits_).cwiseMax(-*limits_)) / rho).template cast<double>();
  const Layout& layout = problem_.layout;
  if (layout.is_symmetric()) {
    // A region without edges has no use for its diagonal entry.
    Vector linked = Vector::Zero(static_cast<Index>(layout.rows()));
    layout.for_each_edge([&](Index index, Index row, Index col) {
      if (sparse[index] != 0.0) linked[row] = linked[col] = 1.0;
    });
    sparse.tail(linked.size()) = (linked.array() > 0.0).select(sparse.tail(linked.size()), 0.0);
  }
  return sparse;
}

template class AdmmLane<float>;
template class AdmmLane<double>;

}  // namespace spinnerfit
