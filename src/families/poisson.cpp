// Counts, with the log link.
#include <algorithm>
#include <cmath>

#include "families/entropy.hpp"

#include "families/metrics.hpp"
#include "families/separable.hpp"

namespace spinnerfit {
namespace {

class PoissonFamily final : public SeparableFamily {
 public:
  [[nodiscard]] std::string_view name() const override { return "poisson"; }
  [[nodiscard]] FamilyWords words() const override {
    return {"a count, not negative, for the poisson family",
            "Poisson model",
            "with a log link",
            "log rate",
            "stratified at the median count",
            "deviance"};
  }
  [[nodiscard]] OutcomeKind outcome_kind() const override { return OutcomeKind::counts; }
  [[nodiscard]] bool allows(double outcome) const override { return outcome >= 0.0; }
  [[nodiscard]] std::string lack(const Outcomes& training, Index /*predictors*/,
                                 const std::vector<std::string>& /*classes*/) const override {
    return training.outcome.maxCoeff() > 0.0 ? "" : "every subject has the same outcome, 0";
  }

  [[nodiscard]] double loss(double y, double eta) const override {
    return x_log_x(y) - y - y * eta + std::exp(eta);
  }
  [[nodiscard]] double mean(double eta) const override { return std::exp(eta); }
  [[nodiscard]] double link(double mu) const override { return finite_log(mu); }
  [[nodiscard]] double variance(double mu) const override { return mu; }
  [[nodiscard]] double clamp_mean(double mu) const override { return std::max(mu, 0.0); }
  [[nodiscard]] double conjugate(double y, double mu) const override {
    return x_log_x(y) - y - x_log_x(mu) + mu;
  }
  /// Counts can be far from 1, where Newton's method would need many steps from zero.
  [[nodiscard]] std::optional<double> starting_eta(double y) const override {
    return std::log(y + 0.5);
  }
  [[nodiscard]] double eta_limit() const override { return 200.0; }
  [[nodiscard]] std::vector<Metric> metrics() const override {
    return {metric::deviance, metric::correlation, metric::mae};
  }
  /// Counts at most and above their median.
  [[nodiscard]] std::vector<int> fold_strata(const Outcomes& outcomes) const override {
    const Vector& outcome = outcomes.outcome;
    std::vector<double> sorted = to_std(outcome);
    std::sort(sorted.begin(), sorted.end());
    std::vector<int> strata;
    for (const double y : outcome) strata.push_back(y > sorted[(sorted.size() - 1) / 2] ? 1 : 0);
    return strata;
  }
  /// Twice the root, allowing for counts that vary more than Poisson's.
  [[nodiscard]] std::vector<double> permutation_scale(const Outcomes& outcomes,
                                                      std::vector<double> means) const override {
    double squares = 0.0;
    for (Index i = 0; i < std::ssize(means); ++i) {
      const double residual = 2.0 * (std::sqrt(outcomes.outcome[i]) - std::sqrt(means[i]));
      squares += outcomes.weights[i] * residual * residual;
    }
    const double spread = std::sqrt(std::max(squares / outcomes.weights.sum(), 1.0));
    for (double& mu : means) mu = 2.0 * std::sqrt(mu) / spread;
    return means;
  }
};

}  // namespace

const FamilyRules& poisson_family() {
  static const PoissonFamily family;
  return family;
}

}  // namespace spinnerfit
