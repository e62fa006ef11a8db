#include "solver/admm/admm_lane.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "solver/certificate.hpp"

namespace spinnerfit {
namespace {

/// Loose fits end within so many over-relaxed iterations. Anderson acceleration pays after that.
constexpr int plain_iterations = 20;

template <typename Values, typename Limits>
auto clipped(const Values& values, const Limits& limits) {
  return values.cwiseMin(limits).cwiseMax(-limits);
}

}  // namespace

template <typename Real>
AdmmLane<Real>::AdmmLane(const Problem& problem, const EmptyFit& empty, Workers& workers)
    : problem_(problem),
      empty_(empty),
      workers_(workers),
      limits_(problem.size()),
      subjects_(problem, empty),
      estimate_(limits_),
      correlation_(limits_),
      spectral_(limits_),
      low_rank_(limits_),
      lookahead_(limits_),
      estimate_signal_(Vector::Zero(problem.loss.size())),
      sparse_(limits_),
      sparse_signal_(problem.loss.size()),
      covariates_(empty.fit.coefficients) {}

template <typename Real>
void AdmmLane<Real>::start(Request request) {
  if (request.start && iterations_ == 0) restore(*request.start);
  const Penalties last = std::exchange(request_, std::move(request)).penalties;
  const Penalties& lambda = request_.penalties;
  *limits_ = (lambda.l1 * *request_.weights).template cast<Real>();
  const double looseness = request_.background > 0.0 ? 1.0 / request_.background : 0.0;
  if (!under_way_) {
    // The last answer was zero, or there is none: the null fit is the best start.
    subjects_ = SubjectSide<Real>(problem_, empty_);
    subjects_.looseness = looseness;
    subjects_.rho = cold_rho();
    for (PaddedVector<Real>* matrix : {&estimate_, &spectral_, &lookahead_}) (**matrix).setZero();
    estimate_signal_.setZero();
  } else {
    // Where a fit nearly interpolates, scaling both penalties scales the dual and leaves B as it
    // is.
    subjects_.looseness = looseness;
    const double nuclear = last.nuclear > 0.0 ? lambda.nuclear / last.nuclear : lambda.l1 / last.l1;
    const double l1 = last.l1 > 0.0 && lambda.l1 > 0.0 ? lambda.l1 / last.l1 : nuclear;
    *spectral_ *= static_cast<Real>(nuclear);
    subjects_.rescale(problem_.loss, std::sqrt(nuclear * l1));
  }
  if (request_.exact_zeros) judges_sparse_ = lambda.l1 > 0.0 && lambda.nuclear > 0.0;
  anderson_.reset();
  bound_ = 0.0;
  // Neighbouring cells take alike numbers of iterations, and a check that fails is wasted.
  next_check_ = under_way_ ? std::clamp(3 * iterations_ / 4, 1, 6) : 1;
  iterations_ = 0;
  next_revision_ = 12;
}

template <typename Real>
void AdmmLane<Real>::restore(const AdmmState& state) {
  // A problem that was compressed has rows of its own.
  if (state.theta.size() != subjects_.theta.size() || problem_.spectrum->vectors.cols() == 0)
    return;
  request_.penalties = state.penalties;
  *estimate_ = state.estimate.cast<Real>();
  *lookahead_ = *estimate_;
  *spectral_ = state.spectral.cast<Real>();
  subjects_.theta = state.theta;
  subjects_.eta = state.eta;
  subjects_.residual = state.residual;
  subjects_.rho = state.rho;
  subjects_.softness = state.softness;
  judges_sparse_ = state.judges_sparse;
  under_way_ = restored_ = true;
}

template <typename Real>
bool AdmmLane<Real>::check_is_due() const {
  return iterations_ >= std::min({next_check_, next_revision_, request_.max_iterations});
}

template <typename Real>
void AdmmLane<Real>::queue_signal(Batch<Real>& batch) {
  const Index count = problem_.loss.predictors;
  batch.add(lookahead_, subjects_.operand, count);
  if (judges_sparse_ && check_is_due()) batch.add(sparse_, sparse_signal_, count);
}

template <typename Real>
void AdmmLane<Real>::project(NuclearNorm<Real>& workspace) {
  if (iterations_ == 0 || iterations_ == 2) scale_step_size();
  relaxation_ = iterations_ < plain_iterations ? 1.7 : 1.0;
  const auto rho = static_cast<Real>(subjects_.rho);
  const auto relaxation = static_cast<Real>(relaxation_);
  auto input = *workspace.input();

  // V = clip(G - U + rho B), and then U = rho (M - shrink(M)) for M = B + (G - V) / rho.
  input = *correlation_ + rho * *estimate_;
  input = (input - clipped(input - *spectral_, *limits_)) * (1 / rho);
  if (request_.penalties.nuclear > 0.0) {
    shrunk_ = workspace.shrink(request_.penalties.nuclear / subjects_.rho, low_rank_);
    under_way_ = std::ranges::max(shrunk_.ranks) > 0;
  } else {
    *low_rank_ = input;
    under_way_ = !input.isZero(0);
  }
  *spectral_ = rho * (input - *low_rank_);
  *lookahead_ = *low_rank_ + relaxation * (*low_rank_ - *estimate_);
  *estimate_ += relaxation * (*low_rank_ - *estimate_);
  ++iterations_;
  if (judges_sparse_ && check_is_due()) form_sparse_iterate();
}

template <typename Real>
void AdmmLane<Real>::form_sparse_iterate() {
  const auto rho = static_cast<Real>(subjects_.rho);
  *sparse_ = *correlation_ - *spectral_ + rho * *low_rank_;
  *sparse_ = (*sparse_ - clipped(*sparse_, *limits_)) * (1 / rho);
  const Layout& layout = problem_.layout;
  if (!layout.is_symmetric() || !request_.exact_zeros) return;
  // A region without edges has no use for its diagonal entry.
  for (Index from = 0; from < sparse_.size(); from += packed_size(layout)) {
    VectorOf<Real> linked = VectorOf<Real>::Zero(static_cast<Index>(layout.rows()));
    layout.for_each_edge([&](Index index, Index row, Index col) {
      if ((*sparse_)[from + index] != 0) linked[row] = linked[col] = 1;
    });
    (*sparse_).segment(from + edge_count(layout), linked.size()).array() *= linked.array();
  }
}

template <typename Real>
std::optional<Solution> AdmmLane<Real>::assess(NuclearNorm<Real>& workspace) {
  subjects_.signal = multiplicity(problem_.layout) * (*subjects_.operand).template cast<double>();
  if (std::exchange(restored_, false)) estimate_signal_ = subjects_.signal;
  if (iterations_ == 0) return std::nullopt;
  low_rank_signal_ = (subjects_.signal + relaxation_ * estimate_signal_) / (1.0 + relaxation_);
  estimate_signal_ += relaxation_ * (low_rank_signal_ - estimate_signal_);
  std::optional<Solution> answer = check_is_due() ? check(workspace) : std::nullopt;
  if (!answer && iterations_ >= plain_iterations) accelerate();
  return answer;
}

template <typename Real>
auto AdmmLane<Real>::candidate(const PaddedVector<Real>& matrix, const Vector& signal,
                               double nuclear) -> Candidate {
  Vector both = signal;
  if (request_.background > 0.0) {
    background_ =
        fit_background(problem_, request_.background, subjects_.target(problem_.loss) - signal,
                       subjects_.softness, workers_);
    both += background_.signal;
  }
  Regression fit = refit_covariates(problem_.loss, both, covariates_);
  fit.loss += background_.penalty;
  // An early iterate can be so wild that Newton's method would never come back from its covariates.
  const bool sound = fit.loss <= problem_.null.loss;
  covariates_ = sound ? fit.coefficients : empty_.fit.coefficients;
  return {&matrix, std::isnan(fit.loss) ? std::numeric_limits<double>::infinity() : fit.loss,
          nuclear, full_sum(problem_.layout, (*limits_).cwiseProduct((*matrix).cwiseAbs()))};
}

template <typename Real>
std::optional<Solution> AdmmLane<Real>::check(NuclearNorm<Real>& workspace) {
  const Layout& layout = problem_.layout;
  const double lambda = request_.penalties.nuclear;
  const bool last = iterations_ >= request_.max_iterations;
  const bool revise = iterations_ >= next_revision_;
  next_check_ = iterations_ + 1 + iterations_ / 32;

  // <U, D> is a little below D's nuclear penalty, and often shows that D is not good enough yet.
  Candidate best =
      judges_sparse_
          ? candidate(sparse_, multiplicity(layout) * (*sparse_signal_).template cast<double>(),
                      full_sum(layout, (*spectral_).cwiseProduct(*sparse_)))
          : candidate(low_rank_, low_rank_signal_, lambda * shrunk_.nuclear_norm);
  const auto objective = [&] { return std::min(best.objective(), empty_.objective); };
  const auto passes = [&] { return bound_ >= objective() * (1.0 - request_.tolerance); };
  if (judges_sparse_) {
    Vector theta = subjects_.theta;
    problem_.loss.repair_dual(theta);
    if (!last && !revise && !passes() &&
        !affordable_shrinkage(problem_, theta, charge(correlation_), objective(),
                              request_.tolerance)) {
      return std::nullopt;
    }
    best.nuclear = lambda * workspace.value(sparse_, request_.tolerance);
  }
  const double bound = passes() ? bound_ : raise_bound(best, last || revise, workspace);
  if (!request_.exact_zeros) judges_sparse_ = lambda > 0.0 && best.l1 > 1.5 * best.nuclear;
  if (request_.watch) request_.watch(1.0 - bound_ / objective());
  if (passes() || last) {
    Solution answer = solution(best);
    if (answer.converged || last) return answer;
  }
  if (revise) balance_step_size(best, bound);
  return std::nullopt;
}

template <typename Real>
double AdmmLane<Real>::raise_bound(const Candidate& candidate, bool thorough,
                                   NuclearNorm<Real>& workspace) {
  const double objective = std::min(candidate.objective(), empty_.objective);
  Vector theta = subjects_.theta;
  const bool moved = problem_.loss.repair_dual(theta);
  const std::optional<double> t =
      affordable_shrinkage(problem_, theta, charge(correlation_), objective, request_.tolerance);
  if (!t && !thorough) return 0.0;

  PaddedVector<Real> repaired;
  if (moved) repaired = PaddedVector<Real>(problem_.correlation(theta, workers_));
  const DualGuess<Real> guess{theta, moved ? repaired : correlation_, spectral_,
                              candidate.nuclear > 0.0 ? candidate.l1 / candidate.nuclear : 1.0,
                              charge(moved ? repaired : correlation_)};
  const double lambda = request_.penalties.nuclear;
  double bound = 0.0;
  if (lambda == 0.0) {
    bound =
        entrywise_bound(problem_, request_, theta, (*guess.correlation).template cast<double>());
  } else if (t) {
    bound = spectral_bound(problem_, lambda, limits_, guess, *t, workspace);
  }
  if (thorough && lambda > 0.0 && bound < objective * (1.0 - request_.tolerance)) {
    bound = std::max(bound,
                     best_spectral_bound(problem_, lambda, limits_, guess, objective, workspace));
  }
  bound_ = std::max(bound_, bound);
  // A check costs half an iteration, so the further off it was, the longer the next one waits.
  const double miss = std::max(1.0, (1.0 - bound_ / objective) / request_.tolerance);
  next_check_ += static_cast<int>(std::min(std::log(miss), 2.0) * (1.0 + 0.05 * iterations_));
  return bound;
}

template <typename Real>
Solution AdmmLane<Real>::solution(const Candidate& candidate) const {
  Solution answer;
  // At a loose tolerance zero may pass as well, but it would tell the caller less. So it is taken
  // only where the candidate gains nothing beyond rounding.
  const auto background = [&] {
    return request_.background > 0.0 ? problem_.correlation(background_.dual, workers_) : Vector();
  };
  // The empty fit's objective with a background is only as exact as the design.
  const double rounding =
      1e-13 + (request_.background > 0.0 ? 0.1 * problem_.rounding_allowance() : 0.0);
  if (!(candidate.objective() < (1.0 - rounding) * empty_.objective)) {
    answer.coefficients = Vector::Zero(problem_.size());
    answer.background = empty_.background;
    answer.covariates = empty_.fit.coefficients;
    answer.objective = empty_.objective;
  } else if (request_.exact_zeros) {
    answer = evaluate(problem_, request_, (**candidate.matrix).template cast<double>(), workers_,
                      background());
  } else {
    answer.coefficients = (**candidate.matrix).template cast<double>();
    answer.background = background();
    answer.covariates = covariates_;
    answer.objective = candidate.objective();
  }
  answer.ranks = shrunk_.ranks;
  const Index size = packed_size(problem_.layout);
  for (Index k = 0; k < std::ssize(answer.ranks); ++k)
    answer.ranks[k] =
        answer.coefficients.segment(k * size, size).isZero(0.0) ? 0 : std::max(answer.ranks[k], 1);
  if (request_.keep_state && under_way_) {
    answer.state = std::make_shared<AdmmState>(
        AdmmState{request_.penalties, (*estimate_).template cast<float>(),
                  (*spectral_).template cast<float>(), subjects_.theta, subjects_.eta,
                  subjects_.residual, subjects_.rho, subjects_.softness, judges_sparse_});
  }
  answer.iterations = iterations_;
  answer.certify(bound_, request_.tolerance);
  return answer;
}

/// A step size at which a B near zero still moves.
template <typename Real>
double AdmmLane<Real>::cold_rho() const {
  const Spectrum& spectrum = *problem_.spectrum;
  if (!(spectrum.mean > 0.0)) return 1.0;
  Vector residual;
  Curvature curvatures;
  problem_.loss.derivatives(empty_.fit.eta, residual, curvatures);
  const double curvature = std::max(curvatures.typical, 1e-12);
  if (subjects_.looseness == 0.0) return 0.5 * spectrum.mean * curvature;
  Vector values = spectrum.values;
  for (double& value : values) value /= 1.0 + subjects_.looseness * curvature * value;
  return 0.5 * values.mean() * curvature;
}

template <typename Real>
double AdmmLane<Real>::charge(const PaddedVector<Real>& correlation) const {
  return background_charge(problem_.layout, request_.background, *correlation);
}

/// rho turns B's scale into the dual's, so it starts from the ratio of their sizes.
template <typename Real>
void AdmmLane<Real>::scale_step_size() {
  const Layout& layout = problem_.layout;
  const double size = frobenius_norm(layout, *estimate_);
  if (size == 0.0) return;
  const double spectral = frobenius_norm(layout, *spectral_);
  const double entrywise = frobenius_norm(layout, clipped(*correlation_ - *spectral_, *limits_));
  const double rho = std::hypot(0.5 * spectral, 0.2 * entrywise) / size;
  const double largest = cold_rho();
  subjects_.rho = std::clamp(rho, 1e-12 * largest, largest);
}

/// The gap has a part that is due to B's error, which falls as rho rises, and a part that is due
/// to the dual's infeasibility, which rises with it. The Lagrangian's value lies between the two.
template <typename Real>
void AdmmLane<Real>::balance_step_size(const Candidate& candidate, double bound) {
  next_revision_ = iterations_ + 8 + iterations_ / 4;
  const auto rho = static_cast<Real>(subjects_.rho);
  const auto excess = *correlation_ - *spectral_;
  const auto infeasibility = excess - clipped(excess + rho * *low_rank_, *limits_);
  Vector theta = subjects_.theta;
  problem_.loss.repair_dual(theta);
  const double lagrangian =
      problem_.loss.dual(theta).value - charge(correlation_) -
      full_sum(problem_.layout, infeasibility.cwiseProduct(**candidate.matrix));
  const double primal = candidate.objective() - lagrangian;
  const double dual = lagrangian - bound;
  if (!(primal > 0.0 && dual > 0.0) || !std::isfinite(primal + dual)) return;
  // Measured on real and simulated cohorts, the gap falls fastest with the dual part the larger.
  const double factor = std::sqrt(8.0 * primal / dual);
  if (std::abs(std::log(factor)) < 0.2) return;
  const double old = subjects_.rho;
  subjects_.rho *= std::clamp(factor, 1.0 / 3.0, 3.0);
  // Z = B + (G - U - V) / rho.
  subjects_.signal =
      estimate_signal_ + (subjects_.signal - estimate_signal_) * (old / subjects_.rho);
  if (anderson_) anderson_->reset();
}

/// The state is B, U and the subjects' side; the first three parts are scaled to B's units.
template <typename Real>
void AdmmLane<Real>::accelerate() {
  const Index m = (*estimate_).size();
  const Index n = subjects_.theta.size();
  if (!anderson_) anderson_.emplace(2 * m + 5 * n, 2 * m + n);
  VectorOf<Real>& x = anderson_->point();
  const auto rho = static_cast<Real>(subjects_.rho);
  const double theta_scale = 0.5 * std::sqrt(problem_.spectrum->mean) / subjects_.rho;
  x << *estimate_, *spectral_ / rho, (theta_scale * subjects_.theta).template cast<Real>(),
      subjects_.signal.template cast<Real>(), estimate_signal_.cast<Real>(),
      subjects_.eta.template cast<Real>(), subjects_.residual.template cast<Real>();
  anderson_->extrapolate();
  *estimate_ = x.head(m);
  *spectral_ = rho * x.segment(m, m);
  const auto part = [&](Index k) { return x.segment(2 * m + k * n, n).template cast<double>(); };
  subjects_.theta = part(0) / theta_scale;
  subjects_.signal = part(1);
  estimate_signal_ = part(2);
  subjects_.eta = part(3);
  subjects_.residual = part(4);
}

template class AdmmLane<float>;
template class AdmmLane<double>;

}  // namespace spinnerfit
