#include "model/tuning/site_levels.hpp"

#include <cmath>
#include <map>
#include <utility>

#include "cohort/label_sizes.hpp"
#include "solver/regression.hpp"

namespace spinnerfit {
SiteLevels::SiteLevels(const Sample& sample, const Options& options)
    : sample_(sample), family_(options.family) {
  const std::vector<int>* labels = site_labels(*sample.source);
  if (labels == nullptr || options.draws_version < 4) return;
  std::vector<int> own;
  std::map<int, std::vector<Index>> by_label;
  for (Index i = 0; i < sample.size(); ++i) {
    if (sample.weights[i] > 0.0) by_label[own.emplace_back((*labels)[sample.rows[i]])].push_back(i);
  }
  if (by_label.size() < 2 || !are_large(own)) return;
  for (auto& entry : by_label) sites_.push_back(std::move(entry.second));
  if (!outcomes_differ()) sites_.clear();
}

bool SiteLevels::outcomes_differ() const {
  const FamilyRules& rules = rules_of(family_);
  const Index predictors = rules.predictors(sample_);
  Vector residuals;
  Curvature curvature;
  rules.likelihood(sample_, predictors)
      ->derivatives(sample_.offset.replicate(predictors, 1), residuals, curvature);
  const Vector weights = sample_.weights.replicate(predictors, 1);
  const Vector outcomes = residuals.cwiseQuotient(weights.cwiseMax(1e-300));
  const Vector used = (sample_.weights.array() > 0.0).cast<double>();
  const double within =
      centred(outcomes, used).cwiseAbs2().dot(Vector(used.replicate(predictors, 1)));
  double total = 0.0;
  const Dense columns = as_columns(outcomes, sample_.size());
  for (const auto& column : columns.colwise())
    total += used.dot((column.array() - used.dot(column) / used.sum()).square().matrix());
  // Where each site has one outcome, only the sites' levels are there to be predicted.
  if (!(within > 1e-12 * total)) return false;
  // Three standard deviations above chance, by Wilson and Hilferty's cube root of chi-squared.
  const auto freedom = static_cast<double>(sites_.size() - 1);
  const double variance = 2.0 / (9.0 * freedom);
  return std::cbrt((used.sum() - 1.0) * (1.0 - within / total) / freedom) >
         1.0 - variance + 3.0 * std::sqrt(variance);
}

Vector SiteLevels::centred(Vector values, const Vector& weights) const {
  for (Index first = 0; first < values.size(); first += sample_.size()) {
    auto part = values.segment(first, sample_.size());
    for (const std::vector<Index>& site : sites_) {
      const Vector own = weights(site);
      part(site).array() -= own.dot(Vector(part(site))) / own.sum();
    }
  }
  return values;
}

Vector SiteLevels::refitted(Vector eta) const {
  if (empty()) return eta;
  if (rules_of(family_).is_least_squares())
    return sample_.outcome - centred(sample_.outcome - eta, sample_.weights);
  Dense indicators = Dense::Zero(sample_.size(), std::ssize(sites_));
  for (Index k = 0; k < indicators.cols(); ++k) indicators(sites_[k], k).setOnes();
  Outcomes scaled = sample_;
  scaled.weights /= sample_.weights.mean();
  const Loss loss = Loss::of(family_, scaled, Vector::Zero(sample_.size()), indicators);
  // A faint penalty keeps the level of a site with one class finite.
  return regress(loss, eta, loss.basis, Vector::Constant(loss.basis.cols(), 1e-3)).eta;
}

}  // namespace spinnerfit
