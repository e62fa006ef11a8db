// Classes coded 0, 1, 2 and so on, each with a linear predictor, and the softmax link.
#include <algorithm>
#include <limits>

#include "families/classes.hpp"
#include "families/entropy.hpp"
#include "families/likelihood.hpp"
#include "families/metrics.hpp"

namespace spinnerfit {
namespace {

/// Turns one subject's predictors, `stride` apart, into probabilities. Returns the odds against the
/// likeliest class.
double softmax(double* values, Index classes, Index stride) {
  Index top = 0;
  for (Index c = 1; c < classes; ++c) top = values[c * stride] > values[top * stride] ? c : top;
  const double largest = values[top * stride];
  double others = 0.0;
  for (Index c = 0; c < classes; ++c) {
    values[c * stride] = c == top ? 1.0 : std::exp(values[c * stride] - largest);
    others += c == top ? 0.0 : values[c * stride];
  }
  const double factor = 1.0 / (1.0 + others);
  for (Index c = 0; c < classes; ++c) values[c * stride] *= factor;
  return others;
}

class MultinomialLikelihood final : public Likelihood {
 public:
  MultinomialLikelihood(const Outcomes& outcomes, Index classes)
      : subjects_(outcomes.outcome.size()),
        classes_(classes),
        codes_(class_codes(outcomes)),
        weights_(outcomes.weights.replicate(classes, 1)),
        targets_(Vector::Zero(weights_.size())) {
    for (Index i = 0; i < subjects_; ++i) targets_[codes_[i] * subjects_ + i] = 1.0;
    for (Index entry = 0; entry < weights_.size(); ++entry) nodes_.push_back(entry % subjects_);
  }

  [[nodiscard]] double value(const Vector& eta) const override {
    return weights_.head(subjects_).dot(losses(eta));
  }

  void derivatives(const Vector& eta, Vector& residual, Curvature& curvature) const override {
    Vector probabilities = eta;
    for (Index i = 0; i < subjects_; ++i) softmax(&probabilities[i], classes_, subjects_);
    describe(probabilities, residual, curvature);
  }

  /// The probabilities' entropy.
  [[nodiscard]] DualValue dual(const Vector& theta) const override {
    constexpr DualValue outside{-std::numeric_limits<double>::infinity()};
    if (!(sums(theta).cwiseAbs().maxCoeff() <= 1e-10)) return outside;
    DualValue sum;
    for (Index entry = 0; entry < theta.size(); ++entry) {
      const double weight = weights_[entry];
      const double exact = targets_[entry] - theta[entry] / weight;
      if (!(exact >= -1e-12)) return outside;
      const double probability = std::max(exact, 0.0);
      const double logarithm = finite_log(probability);
      sum.value -= weight * probability * logarithm;
      sum.slope += theta[entry] * logarithm;
      sum.curvature -= theta[entry] * theta[entry] / (weight * (probability + 1e-3));
    }
    return sum;
  }

  bool confine(Vector& theta, Curvature& room) const override {
    Vector probabilities = targets_ - theta.cwiseQuotient(weights_);
    const bool left = probabilities.minCoeff() < 0.0;
    probabilities = probabilities.cwiseMax(0.0);
    const Vector totals = sums(probabilities);
    for (Index entry = 0; entry < theta.size(); ++entry)
      probabilities[entry] /= totals[nodes_[entry]];
    describe(probabilities, theta, room);
    return left;
  }

  void center(Vector& values) const override {
    const Vector means = sums(values) / static_cast<double>(classes_);
    for (Index c = 0; c < classes_; ++c) values.segment(c * subjects_, subjects_) -= means;
  }

  [[nodiscard]] Vector deviances(const Vector& eta) const override {
    return 2.0 * losses(eta).cwiseMin(-std::log(least_probability));
  }

  [[nodiscard]] Vector targets() const override { return targets_; }
  [[nodiscard]] Vector exposures(const Vector& /*eta*/) const override {
    return Vector::Ones(subjects_);
  }

 private:
  /// Over the classes, for each subject.
  [[nodiscard]] Vector sums(const Vector& values) const {
    Vector totals = values.head(subjects_);
    for (Index c = 1; c < classes_; ++c) totals += values.segment(c * subjects_, subjects_);
    return totals;
  }

  [[nodiscard]] Vector losses(const Vector& eta) const {
    Vector each(subjects_);
    Vector own(classes_);
    for (Index i = 0; i < subjects_; ++i) {
      for (Index c = 0; c < classes_; ++c) own[c] = eta[c * subjects_ + i];
      const double behind = own.maxCoeff() - own[codes_[i]];
      each[i] = behind + std::log1p(softmax(own.data(), classes_, 1));
    }
    return each;
  }

  void describe(const Vector& probabilities, Vector& residual, Curvature& curvature) const {
    residual = weights_.cwiseProduct(targets_ - probabilities);
    curvature.diagonal = weights_.cwiseProduct(probabilities);
    curvature.nodes = &nodes_;
    curvature.links.setZero(subjects_);
    curvature.per_subject = sums(curvature.diagonal.array() * (1.0 - probabilities.array())) /
                            static_cast<double>(classes_ - 1);
    curvature.typical = curvature.per_subject.mean();
  }

  Index subjects_;
  Index classes_;
  std::vector<int> codes_;
  /// These three have an entry for each subject and class.
  Vector weights_;
  Vector targets_;
  std::vector<Index> nodes_;
};

class MultinomialFamily final : public FamilyRules {
 public:
  [[nodiscard]] std::string_view name() const override { return "multinomial"; }
  [[nodiscard]] FamilyWords words() const override {
    return {"a class, numbered from 0 to at most 99, for the multinomial family",
            "multinomial logistic model",
            "with a matrix for each class and no class as the reference",
            "log odds",
            "stratified by class",
            "deviance"};
  }

  [[nodiscard]] OutcomeKind outcome_kind() const override { return OutcomeKind::categories; }
  [[nodiscard]] bool allows(double outcome) const override {
    return outcome >= 0.0 && outcome < 100.0 && outcome == std::floor(outcome);
  }
  [[nodiscard]] Index predictors(const Outcomes& outcomes) const override {
    return std::max<Index>(2, std::lround(outcomes.outcome.maxCoeff()) + 1);
  }
  [[nodiscard]] std::string lack(const Outcomes& training, Index predictors,
                                 const std::vector<std::string>& classes) const override {
    const Index absent = first_absent_class(training, predictors);
    return absent == predictors ? "" : "no subject is in class " + class_in_words(classes, absent);
  }

  [[nodiscard]] std::unique_ptr<Likelihood> likelihood(const Outcomes& outcomes,
                                                       Index predictors) const override {
    return std::make_unique<MultinomialLikelihood>(outcomes, predictors);
  }
  [[nodiscard]] std::vector<double> expected(std::vector<double> eta,
                                             Index predictors) const override {
    const Index subjects = std::ssize(eta) / predictors;
    for (Index i = 0; i < subjects; ++i) softmax(&eta[i], predictors, subjects);
    return eta;
  }

  [[nodiscard]] std::vector<Metric> metrics() const override {
    return {metric::balanced_accuracy, metric::log_loss, metric::auc};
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

const FamilyRules& multinomial_family() {
  static const MultinomialFamily family;
  return family;
}

}  // namespace spinnerfit
