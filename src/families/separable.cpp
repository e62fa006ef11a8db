#include "families/separable.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "families/likelihood.hpp"

namespace spinnerfit {
namespace {

class SeparableLikelihood final : public Likelihood {
 public:
  SeparableLikelihood(const SeparableFamily& family, const Outcomes& outcomes)
      : family_(family), outcome_(outcomes.outcome), weights_(outcomes.weights) {}

  [[nodiscard]] double value(const Vector& eta) const override {
    double sum = 0.0;
    for (Index i = 0; i < eta.size(); ++i) sum += weights_[i] * family_.loss(outcome_[i], eta[i]);
    return sum;
  }

  void derivatives(const Vector& eta, Vector& residual, Curvature& curvature) const override {
    residual.resize(eta.size());
    Vector diagonal(eta.size());
    for (Index i = 0; i < eta.size(); ++i) {
      const double mu = family_.mean(eta[i]);
      residual[i] = weights_[i] * (outcome_[i] - mu);
      diagonal[i] = weights_[i] * family_.variance(mu);
    }
    curvature.set_diagonal(std::move(diagonal));
  }

  [[nodiscard]] DualValue dual(const Vector& theta) const override {
    DualValue sum;
    for (Index i = 0; i < theta.size(); ++i) {
      const double exact = outcome_[i] - theta[i] / weights_[i];
      const double mu = family_.clamp_mean(exact);
      if (!(std::abs(mu - exact) <= 1e-12)) return {-std::numeric_limits<double>::infinity()};
      sum.value += weights_[i] * family_.conjugate(outcome_[i], mu);
      sum.slope += theta[i] * family_.link(mu);
      sum.curvature -= theta[i] * theta[i] / (weights_[i] * (family_.variance(mu) + 1e-3));
    }
    return sum;
  }

  bool confine(Vector& theta, Curvature& room) const override {
    bool left = false;
    Vector diagonal(theta.size());
    for (Index i = 0; i < theta.size(); ++i) {
      const double exact = outcome_[i] - theta[i] / weights_[i];
      const double mu = family_.clamp_mean(exact);
      left = left || mu != exact;
      theta[i] = weights_[i] * (outcome_[i] - mu);
      diagonal[i] = weights_[i] * family_.variance(mu);
    }
    room.set_diagonal(std::move(diagonal));
    return left;
  }

  [[nodiscard]] Vector starting_eta() const override {
    Vector eta = outcome_;
    for (double& value : eta) {
      const std::optional<double> start = family_.starting_eta(value);
      if (!start) return {};
      value = *start;
    }
    return eta;
  }

  [[nodiscard]] Vector deviances(const Vector& eta) const override {
    const double limit = family_.eta_limit();
    Vector each(eta.size());
    for (Index i = 0; i < eta.size(); ++i)
      each[i] = 2.0 * family_.loss(outcome_[i], std::clamp(eta[i], -limit, limit));
    return each;
  }

  [[nodiscard]] Vector targets() const override { return outcome_; }
  [[nodiscard]] Vector exposures(const Vector& eta) const override {
    return Vector::Ones(eta.size());
  }

 private:
  const SeparableFamily& family_;
  Vector outcome_;
  Vector weights_;
};

}  // namespace

std::unique_ptr<Likelihood> SeparableFamily::likelihood(const Outcomes& outcomes,
                                                        Index /*predictors*/) const {
  return std::make_unique<SeparableLikelihood>(*this, outcomes);
}

std::vector<double> SeparableFamily::expected(std::vector<double> eta, Index /*predictors*/) const {
  for (double& value : eta) value = mean(value);
  return eta;
}

}  // namespace spinnerfit
