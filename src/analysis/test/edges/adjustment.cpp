#include "analysis/test/edges/adjustment.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <utility>

#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

Dense site_indicators(const Sample& sample) {
  const std::vector<std::string>& sites = sample.source->sites;
  if (sites.empty()) return Dense(sample.size(), 0);
  std::map<std::string, Index> places;
  for (const Index row : sample.rows) places.try_emplace(sites[row], std::ssize(places));
  Dense columns = Dense::Zero(sample.size(), std::ssize(places));
  for (Index i = 0; i < sample.size(); ++i) columns(i, places[sites[sample.rows[i]]]) = 1.0;
  return columns;
}

}  // namespace

Nuisance Nuisance::with(const Dense& further) const {
  Nuisance both{blocks, Dense(std::ssize(blocks), columns.cols() + further.cols())};
  if (columns.cols() > 0) both.columns.leftCols(columns.cols()) = columns;
  both.columns.rightCols(further.cols()) = further;
  return both;
}

std::vector<int> block_labels(const Sample& sample) {
  const std::vector<int>& blocks = sample.source->blocks;
  std::map<std::pair<int, int>, int> numbers;
  std::vector<int> labels;
  for (Index i = 0; i < sample.size() && !(blocks.empty() && sample.strata.empty()); ++i) {
    const std::pair key(blocks.empty() ? 0 : blocks[sample.rows[i]], sample.stratum(i));
    labels.push_back(numbers.try_emplace(key, static_cast<int>(numbers.size())).first->second);
  }
  return labels;
}

Nuisance nuisance_of(const Sample& sample) {
  Nuisance nuisance{block_labels(sample), sample.covariates};
  nuisance.blocks.resize(sample.size());
  return nuisance.with(site_indicators(sample));
}

Adjustment::Adjustment(const Nuisance& nuisance, Vector roots)
    : roots_(std::move(roots)),
      blocks_(nuisance.blocks),
      n_blocks_(std::ranges::max(blocks_) + 1),
      in_block_(roots_),
      basis_(roots_.size(), 0) {
  Vector weights = Vector::Zero(n_blocks_);
  for (Index i = 0; i < roots_.size(); ++i) weights[blocks_[i]] += roots_[i] * roots_[i];
  for (Index i = 0; i < roots_.size(); ++i) in_block_[i] /= std::sqrt(weights[blocks_[i]]);
  for (Index j = 0; j < nuisance.columns.cols(); ++j) {
    const Vector direction = contrast(nuisance.columns.col(j));
    if (direction.isZero(0.0)) continue;
    basis_.conservativeResize(Eigen::NoChange, basis_.cols() + 1);
    basis_.col(basis_.cols() - 1) = direction;
  }
}

Adjustment::Adjustment(const Nuisance& nuisance)
    : Adjustment(nuisance, Vector::Ones(std::ssize(nuisance.blocks))) {}

Vector Adjustment::freedom() const {
  return 1.0 - in_block_.array().square() - basis_.rowwise().squaredNorm().array();
}

void Adjustment::remove_block_means(Eigen::Ref<Vector> weighted) const {
  if (n_blocks_ == 1) {
    weighted -= in_block_.dot(weighted) * in_block_;
    return;
  }
  Vector along = Vector::Zero(n_blocks_);
  for (Index i = 0; i < weighted.size(); ++i) along[blocks_[i]] += in_block_[i] * weighted[i];
  for (Index i = 0; i < weighted.size(); ++i) weighted[i] -= in_block_[i] * along[blocks_[i]];
}

Vector Adjustment::residual(const Vector& values) const {
  Vector rest = roots_.cwiseProduct(values);
  // The second pass removes what rounding left of the first.
  for (int pass = 0; pass < 2; ++pass) {
    remove_block_means(rest);
    const Vector along = basis_.transpose() * rest;
    rest.noalias() -= basis_ * along;
  }
  return rest;
}

Vector Adjustment::contrast(const Vector& outcome) const {
  const Vector rest = residual(outcome);
  const double length = rest.norm();
  return rest * (length > 1e-10 * outcome.norm() ? 1.0 / length : 0.0);
}

void Adjustment::project(Dense& weighted) const {
  for (Index j = 0; j < weighted.cols(); ++j) remove_block_means(weighted.col(j));
  if (basis_.cols() == 0) return;
  const Dense along = product(basis_, Form::transposed, weighted, Form::plain);
  weighted -= product(basis_, Form::plain, along, Form::plain);
}

void Adjustment::remove_from(Dense& weighted) const {
  std::vector<Index> incomplete;
  for (Index j = 0; j < weighted.cols(); ++j) {
    if (weighted.col(j).hasNaN()) incomplete.push_back(j);
  }
  const Dense gaps = weighted(Eigen::all, incomplete).array().isNaN().cast<double>();
  for (const Index j : incomplete)
    weighted.col(j) = weighted.col(j).array().isNaN().select(0.0, weighted.col(j));
  project(weighted);
  if (incomplete.empty()) return;
  Dense residuals = weighted(Eigen::all, incomplete);
  close_gaps(residuals, gaps);
  weighted(Eigen::all, incomplete) = residuals;
}

// The values that leave no residual in the gaps are the fitted ones of the complete subjects'
// regression (Yates, 1933). Conjugate gradients find them for all columns at once, whatever their
// patterns, and in exact arithmetic end within as many steps as there are gaps.
void Adjustment::close_gaps(Dense& residuals, const Dense& gaps) const {
  const Vector enough = 1e-24 * residuals.colwise().squaredNorm().transpose();
  Dense directions = residuals.cwiseProduct(gaps);
  Vector left = directions.colwise().squaredNorm();
  const auto most_steps = 2 * static_cast<Index>(gaps.colwise().sum().maxCoeff());
  for (Index step = 0; step < most_steps && (left.array() > enough.array()).any(); ++step) {
    Dense images = directions;
    project(images);
    for (Index j = 0; j < residuals.cols(); ++j) {
      const double curvature = images.col(j).squaredNorm();
      // The nuisance may fit some gaps by itself, such as those of a whole block.
      if (left[j] <= enough[j] || curvature <= 1e-20 * directions.col(j).squaredNorm()) {
        left[j] = 0.0;
        continue;
      }
      residuals.col(j) -= left[j] / curvature * images.col(j);
      const Vector in_gaps = residuals.col(j).cwiseProduct(gaps.col(j));
      directions.col(j) = in_gaps + in_gaps.squaredNorm() / left[j] * directions.col(j);
      left[j] = in_gaps.squaredNorm();
    }
  }
  residuals.array() *= 1.0 - gaps.array();
}

}  // namespace spinnerfit
