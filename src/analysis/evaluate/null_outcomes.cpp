#include "analysis/evaluate/null_outcomes.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "families/family.hpp"
#include "families/likelihood.hpp"
#include "model/training/baseline.hpp"
#include "prepare/covariate_basis.hpp"

namespace spinnerfit {
namespace {

/// The variance that trading leaves the score in each direction, where a permutation has 1.
constexpr double kept_score_variance = 0.05;
constexpr std::size_t trades_a_subject = 100;

/// For one predictor, whose residuals have these values and variances, both without the weights.
Dense whitened_covariates(const Sample& sample, const Vector& residuals, Vector variances,
                          const Options& options) {
  // The floor keeps a level whose outcomes are all alike from being infinitely stiff.
  variances = variances.cwiseMax(1e-3);
  const CovariateBasis basis(sample, sample.weights.cwiseProduct(variances.cwiseSqrt()),
                             options.intercept);
  // Counts may vary more than the family says.
  double pearson = 0.0;
  double freedom = -static_cast<double>(basis.columns().cols());
  for (Index i = 0; i < sample.size(); ++i) {
    if (sample.weights[i] == 0.0) continue;
    pearson += residuals[i] * residuals[i] / variances[i];
    freedom += 1.0;
  }
  const double dispersion = std::max(pearson / std::max(freedom, 1.0), 1.0);
  return basis.apply(sample.covariates).transpose() / std::sqrt(dispersion);
}

}  // namespace

NullOutcomes::NullOutcomes(const Sample& sample, const Options& options,
                           const std::vector<int>& blocks)
    : sample_(sample), options_(options), permutations_(sample, options, blocks) {
  if (options.draws_version == 1 || sample.covariates.cols() == 0) return;
  const FamilyRules& rules = rules_of(options.family);
  const Index n = sample.size();
  eta_ = baseline_predictor(sample, sample, options);
  const Index predictors = eta_.size() / n;
  means_ = view(rules.expected(to_std(eta_), predictors));
  if (rules.is_least_squares()) return;

  Vector residuals;
  Curvature curvature;
  const std::unique_ptr<Likelihood> likelihood = rules.likelihood(sample, predictors);
  likelihood->derivatives(eta_, residuals, curvature);
  const Vector unweighted =
      (sample.weights.array() > 0.0).select(sample.weights.cwiseInverse(), 0.0);
  for (Index from = 0; from < eta_.size(); from += n) {
    Vector variances = curvature.diagonal.segment(from, n).cwiseProduct(unweighted);
    if (predictors > 1) variances.array() *= 1.0 - variances.array();
    whitened_.push_back(whitened_covariates(
        sample, residuals.segment(from, n).cwiseProduct(unweighted), variances, options));
  }
  const auto& pools = permutations_.pools();
  for (std::size_t pool = 0; pool < pools.size(); ++pool) {
    for (std::size_t group = 0; group < pools[pool].size(); ++group) {
      for (const std::vector<Index>& part : pools[pool][group])
        places_.insert(places_.end(), part.size(), {pool, group});
    }
  }
}

Sample NullOutcomes::draw(Random random) const {
  Sample permuted = permutations_.draw(random);
  if (means_.size() == 0) return permuted;
  if (rules_of(options_.family).is_least_squares()) {
    restore_residuals(permuted);
  } else {
    trade_towards_fit(permuted, Random(random.bits(), 1));
  }
  return permuted;
}

void NullOutcomes::restore_residuals(Sample& permuted) const {
  const Vector residuals = permuted.outcome - baseline_predictor(permuted, permuted, options_);
  const double before =
      sample_.weights.cwiseSqrt().cwiseProduct(sample_.outcome - means_).stableNorm();
  const double after = permuted.weights.cwiseSqrt().cwiseProduct(residuals).stableNorm();
  // Otherwise the covariates explain this permutation whole, and only rounding is left.
  if (after > 1e-8 * before) permuted.outcome = means_ + (before / after) * residuals;
}

void NullOutcomes::propose(Random& random, std::vector<Trade>& trades) const {
  trades.clear();
  const auto [pool, place] = places_[random.below(places_.size())];
  const std::vector<Permutations::Group>& like = permutations_.pools()[pool];
  const Permutations::Group& group = like[place];
  const std::vector<Index>& own = group[random.below(group.size())];
  if (own.size() > 1 && (like.size() == 1 || random.below(2) == 0)) {
    const Index first = own[random.below(own.size())];
    trades.push_back({first, own[random.below(own.size())]});
    return;
  }
  const Permutations::Group& other = like[random.below(like.size())];
  for (std::size_t part = 0; part < group.size(); ++part) {
    for (std::size_t k = 0; k < group[part].size(); ++k)
      trades.push_back({group[part][k], other[part][k]});
  }
}

/// Metropolis steps towards a density of exp(-|score|^2 / (2 kept_score_variance)). The data's own
/// score is zero.
void NullOutcomes::trade_towards_fit(Sample& permuted, Random random) const {
  const Index n = permuted.size();
  const Index predictors = std::ssize(whitened_);
  // Each outcome keeps the exposure that the data's own baseline hazard gives its time.
  const std::unique_ptr<Likelihood> likelihood =
      rules_of(options_.family).likelihood(permuted, predictors);
  Dense targets = as_columns(likelihood->targets(), n);
  Vector exposures = Vector::Ones(n);
  if (permuted.events.size() > 0) {
    const Vector own = rules_of(options_.family).likelihood(sample_, 1)->exposures(eta_);
    std::map<std::pair<int, double>, double> by_time;
    for (Index i = 0; i < n; ++i) {
      if (sample_.weights[i] > 0.0) by_time[{sample_.stratum(i), sample_.outcome[i]}] = own[i];
    }
    for (Index i = 0; i < n; ++i)
      exposures[i] = by_time[{permuted.stratum(i), permuted.outcome[i]}];
  }
  const auto residual = [&](Index from, Index at, Index c) {
    const double weight = permuted.weights[from];
    return weight == 0.0 ? 0.0 : weight * (targets(from, c) - exposures[from] * means_[c * n + at]);
  };
  std::vector<Vector> scores;
  for (Index c = 0; c < predictors; ++c) {
    Vector& score = scores.emplace_back(Vector::Zero(whitened_[c].rows()));
    for (Index i = 0; i < n; ++i) score += residual(i, i, c) * whitened_[c].col(i);
  }
  std::vector<Vector> proposed;
  std::vector<Trade> trades;
  for (std::size_t step = 0; step < trades_a_subject * places_.size(); ++step) {
    propose(random, trades);
    proposed = scores;
    double rise = 0.0;
    for (Index c = 0; c < predictors; ++c) {
      for (const auto [i, j] : trades) {
        proposed[c] += (residual(j, i, c) - residual(i, i, c)) * whitened_[c].col(i) +
                       (residual(i, j, c) - residual(j, j, c)) * whitened_[c].col(j);
      }
      rise += proposed[c].squaredNorm() - scores[c].squaredNorm();
    }
    if (rise > -2.0 * kept_score_variance * std::log(1.0 - random.uniform())) continue;
    scores.swap(proposed);
    for (const auto [i, j] : trades) {
      permuted.trade(i, j);
      targets.row(i).swap(targets.row(j));
      std::swap(exposures[i], exposures[j]);
    }
  }
}

}  // namespace spinnerfit
