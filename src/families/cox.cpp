// Times to an event, by Cox's partial likelihood, with Breslow's rule for ties.
//
// With d_k the events at time k and S_k the sum of w exp(eta) over those at risk, the loss is
// sum d_k log(S_k / d_k) - sum w event eta. Its residual is theta = w event - m, where m is a
// subject's expected events. C_k, the sum of theta up to time k, is how many events those who stay
// at risk have been expected to have. With R_k = C_k-1 + d_k, the dual objective is
//
//     sum (R_k log R_k - C_k log C_k - d_k log d_k) - sum m log(m / w).
#include <algorithm>
#include <limits>

#include "families/entropy.hpp"
#include "families/family.hpp"
#include "families/likelihood.hpp"
#include "families/metrics.hpp"
#include "families/risk_sets.hpp"

namespace spinnerfit {
namespace {

class CoxLikelihood final : public Likelihood {
 public:
  explicit CoxLikelihood(const Outcomes& outcomes)
      : sets_(outcomes),
        strata_(outcomes.strata),
        statuses_(outcomes.events),
        events_(sets_.weights.cwiseProduct(outcomes.events)),
        count_(std::ssize(sets_.times)) {
    strata_.resize(events_.size());
  }

  [[nodiscard]] double value(const Vector& eta) const override {
    const RiskSums risk(sets_, eta);
    double sum = 0.0;
    for (Index k = 0; k < count_; ++k) sum += deaths(k) * std::log(risk.sums[k] / deaths(k));
    for (Index i = 0; i < eta.size(); ++i) {
      if (events_[i] > 0.0) sum += events_[i] * (risk.shifts[time_of(i)] - eta[i]);
    }
    return sum;
  }

  void derivatives(const Vector& eta, Vector& residual, Curvature& curvature) const override {
    const RiskSums risk(sets_, eta);
    Vector expected = risk.terms;
    Vector factors(count_);
    Vector carried(count_);
    for (Index k = 0; k < count_; ++k) {
      factors[k] = (deaths(k) + (k > 0 ? carried[k - 1] : 0.0)) / risk.sums[k];
      carried[k] = factors[k] * risk.later[k];
    }
    // The chance that two draws from those at risk are the same subject.
    Vector repeats = Vector::Zero(count_);
    for (Index i = 0; i < eta.size(); ++i) {
      if (sets_.weights[i] == 0.0) continue;
      const Index k = time_of(i);
      repeats[k] += std::pow(risk.terms[i] / risk.sums[k], 2);
      expected[i] *= factors[k];
    }
    describe(expected, carried, residual, curvature);
    double trace = 0.0;
    for (Index k = count_; k-- > 0;) {
      if (risk.later[k] > 0.0)
        repeats[k] += repeats[k + 1] * std::pow(risk.later[k] / risk.sums[k], 2);
      trace += deaths(k) * (1.0 - repeats[k]);
    }
    curvature.typical = trace / static_cast<double>(eta.size());
  }

  [[nodiscard]] DualValue dual(const Vector& theta) const override {
    constexpr DualValue outside{-std::numeric_limits<double>::infinity()};
    constexpr double rounding = 1e-10;
    DualValue sum;
    Vector by_time = Vector::Zero(count_);
    for (Index i = 0; i < theta.size(); ++i) {
      const double weight = sets_.weights[i];
      const double exact = events_[i] - theta[i];
      if (!(exact >= -rounding) || (weight == 0.0 && exact > rounding)) return outside;
      if (weight == 0.0) continue;
      const double expected = std::max(exact, 0.0);
      const double logarithm = finite_log(expected / weight);
      by_time[time_of(i)] += theta[i];
      sum.value -= expected * logarithm;
      sum.slope += theta[i] * logarithm;
      sum.curvature -= theta[i] * theta[i] / (expected + 1e-3 * weight);
    }
    double carried = 0.0;
    for (Index k = 0; k < count_; ++k) {
      const double all = carried + deaths(k);
      const double odds = carried > 0.0 ? std::log1p(deaths(k) / carried) : 0.0;
      sum.value += carried * odds + deaths(k) * std::log(all / deaths(k));
      sum.slope += carried * odds;
      sum.curvature -= carried * deaths(k) / all;
      carried += by_time[k];
      const bool last = sets_.times[k].last;
      if (!(carried >= -rounding) || (last && carried > rounding)) return outside;
      if (last || carried < 0.0) carried = 0.0;
    }
    return sum;
  }

  bool confine(Vector& theta, Curvature& room) const override {
    Vector expected = events_ - theta;
    bool left = false;
    Vector totals = Vector::Zero(count_);
    for (Index i = 0; i < theta.size(); ++i) {
      const bool at_risk = sets_.weights[i] > 0.0;
      left = left || (at_risk ? expected[i] < 0.0 : expected[i] != 0.0);
      expected[i] = at_risk ? std::max(expected[i], 1e-100) : 0.0;
      totals[time_of(i)] += expected[i];
    }
    // Those who leave cannot have been expected to have more events than have happened.
    Vector carried(count_);
    Vector factors = Vector::Ones(count_);
    for (Index k = 0; k < count_; ++k) {
      const double all = deaths(k) + (k > 0 ? carried[k - 1] : 0.0);
      const bool ends = sets_.times[k].last;
      left = left || (!ends && totals[k] > all);
      if (ends || totals[k] > all) factors[k] = all / totals[k];
      carried[k] = ends ? 0.0 : std::max(all - totals[k], 0.0);
    }
    for (Index i = 0; i < theta.size(); ++i) expected[i] *= factors[time_of(i)];
    describe(expected, carried, theta, room);
    return left;
  }

  void center(Vector& values) const override {
    const Index strata = 1 + *std::max_element(strata_.begin(), strata_.end());
    Vector sums = Vector::Zero(strata);
    Vector counts = sums;
    for (Index i = 0; i < values.size(); ++i) {
      sums[strata_[i]] += values[i];
      counts[strata_[i]] += 1.0;
    }
    for (Index i = 0; i < values.size(); ++i) values[i] -= sums[strata_[i]] / counts[strata_[i]];
  }

  /// The derivatives of the deviance by the subjects' weights. They sum to it, and vary as it does.
  [[nodiscard]] Vector deviances(const Vector& eta) const override {
    const Vector limited = eta.cwiseMin(100.0).cwiseMax(-100.0);
    const RiskSums risk(sets_, limited);
    Vector each = exposures(limited);
    for (Index i = 0; i < eta.size(); ++i) {
      each[i] *= std::exp(limited[i]);
      if (events_[i] == 0.0) continue;
      const Index k = time_of(i);
      each[i] += std::log(risk.sums[k] / deaths(k)) + risk.shifts[k] - limited[i] - 1.0;
    }
    return 2.0 * each;
  }

  [[nodiscard]] Vector targets() const override { return statuses_; }

  [[nodiscard]] Vector exposures(const Vector& eta) const override {
    const Vector hazards = cumulative_hazards(sets_, eta);
    Vector each(eta.size());
    for (Index i = 0; i < eta.size(); ++i)
      each[i] = sets_.weights[i] > 0.0 ? hazards[time_of(i)] : 0.0;
    return each;
  }

 private:
  [[nodiscard]] double deaths(Index k) const { return sets_.times[k].events; }
  [[nodiscard]] Index time_of(Index subject) const { return sets_.last_at_risk[subject]; }

  /// From m and C.
  void describe(const Vector& expected, const Vector& carried, Vector& residual,
                Curvature& curvature) const {
    residual = events_ - expected;
    curvature.set_diagonal(expected);
    curvature.nodes = &sets_.last_at_risk;
    curvature.links.setZero(std::max<Index>(count_, 1));
    for (Index k = 0; k + 1 < count_; ++k)
      curvature.links[k] = carried[k] * (1.0 + carried[k] / deaths(k + 1));
  }

  RiskSets sets_;
  std::vector<int> strata_;
  Vector statuses_;
  /// The same, weighted.
  Vector events_;
  /// Of times.
  Index count_;
};

class CoxFamily final : public FamilyRules {
 public:
  [[nodiscard]] std::string_view name() const override { return "cox"; }
  [[nodiscard]] FamilyWords words() const override {
    return {"a time, not negative, for the cox family",
            "Cox proportional hazards model",
            "with Breslow's rule for tied times",
            "log hazard",
            "stratified by event and time",
            "partial likelihood deviance"};
  }

  [[nodiscard]] OutcomeKind outcome_kind() const override { return OutcomeKind::times; }
  [[nodiscard]] bool allows(double outcome) const override { return outcome >= 0.0; }
  [[nodiscard]] std::string lack(const Outcomes& training, Index /*predictors*/,
                                 const std::vector<std::string>& /*classes*/) const override {
    const RiskSets sets(training);
    if (sets.times.empty()) return "no subject has an event";
    const bool outlived = std::any_of(sets.times.begin(), sets.times.end(),
                                      [](const RiskSets::Time& time) { return !time.last; }) ||
                          (sets.weights.array() > 0.0 && training.events.array() == 0.0).any();
    return outlived ? "" : "no subject outlasts another's event in the same stratum";
  }

  [[nodiscard]] std::unique_ptr<Likelihood> likelihood(const Outcomes& outcomes,
                                                       Index /*predictors*/) const override {
    return std::make_unique<CoxLikelihood>(outcomes);
  }
  [[nodiscard]] std::vector<double> expected(std::vector<double> eta,
                                             Index /*predictors*/) const override {
    for (double& value : eta) value = std::exp(std::min(value, 600.0));
    return eta;
  }

  [[nodiscard]] std::vector<Metric> metrics() const override {
    return {metric::concordance, metric::deviance};
  }

  /// The censored, and the events by the third of their times.
  [[nodiscard]] std::vector<int> fold_strata(const Outcomes& outcomes) const override {
    std::vector<double> sorted;
    for (Index i = 0; i < outcomes.events.size(); ++i) {
      if (outcomes.events[i] > 0.0) sorted.push_back(outcomes.outcome[i]);
    }
    std::sort(sorted.begin(), sorted.end());
    // Strata of a few events would each fill the same folds first.
    const Index parts = sorted.size() < 30 ? 1 : 3;
    std::vector<int> strata(outcomes.events.size());
    for (Index i = 0; i < outcomes.events.size(); ++i) {
      if (outcomes.events[i] == 0.0) continue;
      const Index rank =
          std::lower_bound(sorted.begin(), sorted.end(), outcomes.outcome[i]) - sorted.begin();
      strata[i] = static_cast<int>(1 + parts * rank / std::ssize(sorted));
    }
    return strata;
  }

  /// A subject tells as much of its log hazard as its chance of an event.
  [[nodiscard]] std::vector<double> permutation_scale(const Outcomes& outcomes,
                                                      std::vector<double> means) const override {
    const double rate = outcomes.weights.dot(outcomes.events) / outcomes.weights.sum();
    for (double& value : means) value = std::sqrt(rate) * finite_log(value);
    return means;
  }
};

}  // namespace

const FamilyRules& cox_family() {
  static const CoxFamily family;
  return family;
}

}  // namespace spinnerfit
