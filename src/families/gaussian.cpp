// Continuous outcomes, by least squares.
#include <limits>

#include "families/metrics.hpp"
#include "families/separable.hpp"

namespace spinnerfit {
namespace {

class GaussianFamily final : public SeparableFamily {
 public:
  [[nodiscard]] std::string_view name() const override { return "gaussian"; }
  [[nodiscard]] FamilyWords words() const override {
    return {"finite and below 1e100", "linear model", "", "", "", "squared error"};
  }
  [[nodiscard]] OutcomeKind outcome_kind() const override { return OutcomeKind::numbers; }
  [[nodiscard]] bool allows(double /*outcome*/) const override { return true; }
  [[nodiscard]] std::string lack(const Outcomes& /*training*/, Index /*predictors*/,
                                 const std::vector<std::string>& /*classes*/) const override {
    return "";
  }

  [[nodiscard]] bool is_least_squares() const override { return true; }
  [[nodiscard]] double loss(double y, double eta) const override {
    return 0.5 * (y - eta) * (y - eta);
  }
  [[nodiscard]] double mean(double eta) const override { return eta; }
  [[nodiscard]] double link(double mu) const override { return mu; }
  [[nodiscard]] double variance(double /*mu*/) const override { return 1.0; }
  [[nodiscard]] double clamp_mean(double mu) const override { return mu; }
  [[nodiscard]] double conjugate(double y, double mu) const override {
    return 0.5 * (y - mu) * (y + mu);
  }
  [[nodiscard]] double eta_limit() const override {
    return std::numeric_limits<double>::infinity();
  }
  [[nodiscard]] std::vector<Metric> metrics() const override {
    return {metric::r2, metric::correlation, metric::mae};
  }
  [[nodiscard]] std::vector<int> fold_strata(const Outcomes& outcomes) const override {
    return std::vector<int>(outcomes.outcome.size());
  }
  /// Residuals are exchangeable whatever the mean.
  [[nodiscard]] std::vector<double> permutation_scale(const Outcomes& /*outcomes*/,
                                                      std::vector<double> means) const override {
    return std::vector<double>(means.size());
  }
};

}  // namespace

const FamilyRules& gaussian_family() {
  static const GaussianFamily family;
  return family;
}

}  // namespace spinnerfit
