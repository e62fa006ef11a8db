// Two classes, coded 0 and 1, with the logit link.
#include <algorithm>
#include <cmath>

#include "families/entropy.hpp"

#include "families/classes.hpp"
#include "families/metrics.hpp"
#include "families/separable.hpp"

namespace spinnerfit {
namespace {

class BinomialFamily final : public SeparableFamily {
 public:
  [[nodiscard]] std::string_view name() const override { return "binomial"; }
  [[nodiscard]] FamilyWords words() const override {
    return {"0 or 1 for the binomial family",
            "logistic model",
            "",
            "log odds",
            "stratified by class",
            "deviance"};
  }
  [[nodiscard]] OutcomeKind outcome_kind() const override { return OutcomeKind::classes; }
  [[nodiscard]] bool allows(double outcome) const override {
    return outcome == 0.0 || outcome == 1.0;
  }
  [[nodiscard]] std::string lack(const Outcomes& training, Index /*predictors*/,
                                 const std::vector<std::string>& classes) const override {
    const Index absent = first_absent_class(training, 2);
    if (absent == 2) return "";
    return "every subject has the same outcome, and none is in class " +
           class_in_words(classes, absent);
  }

  [[nodiscard]] double loss(double y, double eta) const override {
    const double margin = y > 0.5 ? eta : -eta;
    return std::max(-margin, 0.0) + std::log1p(std::exp(-std::abs(margin)));
  }
  [[nodiscard]] double mean(double eta) const override { return 1.0 / (1.0 + std::exp(-eta)); }
  [[nodiscard]] double link(double mu) const override {
    return finite_log(mu / std::max(1.0 - mu, 1e-300));
  }
  [[nodiscard]] double variance(double mu) const override { return mu * (1.0 - mu); }
  [[nodiscard]] double clamp_mean(double mu) const override { return std::clamp(mu, 0.0, 1.0); }
  [[nodiscard]] double conjugate(double /*y*/, double mu) const override {
    return -x_log_x(mu) - x_log_x(1.0 - mu);
  }
  [[nodiscard]] double eta_limit() const override {
    return std::log(1.0 / least_probability - 1.0);
  }

  [[nodiscard]] std::vector<Metric> metrics() const override {
    return {metric::auc, metric::balanced_accuracy, metric::log_loss};
  }
  [[nodiscard]] std::vector<int> fold_strata(const Outcomes& outcomes) const override {
    return class_codes(outcomes);
  }
  [[nodiscard]] std::vector<double> permutation_scale(const Outcomes& /*outcomes*/,
                                                      std::vector<double> means) const override {
    return arcsine_scale(std::move(means));
  }
};

}  // namespace

const FamilyRules& binomial_family() {
  static const BinomialFamily family;
  return family;
}

}  // namespace spinnerfit
