#include "prepare/covariate_basis.hpp"

#include <map>

#include <cmath>

namespace spinnerfit {
namespace {

Dense with_ones(const Dense& covariates) {
  Dense joined(covariates.rows(), covariates.cols() + 1);
  joined.col(0).setOnes();
  joined.rightCols(covariates.cols()) = covariates;
  return joined;
}

/// Ones, the indicators of all strata but the first, and the covariates.
Dense with_levels(const Sample& sample) {
  std::map<int, Index> places;
  for (Index i = 0; i < sample.size(); ++i)
    places.try_emplace(sample.stratum(i), std::ssize(places));
  const Index count = std::max<Index>(std::ssize(places), 1);
  Dense joined = Dense::Zero(sample.size(), count + sample.covariates.cols());
  for (Index i = 0; i < sample.size(); ++i)
    joined(i, 0) = joined(i, places[sample.stratum(i)]) = 1.0;
  joined.rightCols(sample.covariates.cols()) = sample.covariates;
  return joined;
}

/// `combination` of the columns is zero, and involves `column`.
std::string describe_dependence(const Sample& sample, const Dense& columns,
                                const Vector& combination, Index column) {
  const Index first = columns.cols() - sample.covariates.cols();
  std::string others;
  for (Index j = 1; j < column; ++j) {
    if (std::abs(combination[j]) * columns.col(j).norm() <= 1e-7 * columns.col(column).norm())
      continue;
    others = j < first ? "the strata"
                       : others + (others.empty() ? "" : ", ") + sample.covariate_name(j - first);
  }
  return sample.covariate_name(column - first) +
         (others.empty() ? " is constant" : " is determined by " + others);
}

}  // namespace

CovariateBasis::CovariateBasis(const Sample& sample, const Vector& row_factors, bool intercept) {
  const Dense plain = with_levels(sample);
  const Dense given = row_factors.asDiagonal() * plain;
  const Index first = given.cols() - sample.covariates.cols();
  columns_.resize(given.rows(), given.cols());
  map_.resize(given.cols(), given.cols());
  Index kept = 0;
  for (Index j = intercept ? 0 : 1; j < given.cols(); ++j) {
    Vector column = given.col(j);
    Vector combination = Vector::Unit(given.cols(), j);
    // Gram-Schmidt keeps the user's order; a second pass makes it as accurate as any other way.
    for (int pass = 0; pass < 2; ++pass) {
      const Vector along = columns_.leftCols(kept).transpose() * column;
      column -= columns_.leftCols(kept) * along;
      combination -= map_.leftCols(kept) * along;
    }
    const double rest = column.norm();
    if (rest > 1e-9 * given.col(j).norm()) {
      columns_.col(kept) = column / rest;
      map_.col(kept++) = combination / rest;
      if (j < first) levels_ = kept;
    } else if (dependence_.empty() && j >= first) {
      dependence_ = describe_dependence(sample, given, combination, j);
    }
  }
  columns_.conservativeResize(Eigen::NoChange, kept);
  for (Index j = 1; j < first; ++j) map_.row(0) += plain.col(j).mean() * map_.row(j);
  map_.row(first - 1) = map_.row(0);
  map_ = map_.bottomLeftCorner(map_.rows() - first + 1, kept).eval();
}

Dense CovariateBasis::apply(const Dense& covariates) const { return with_ones(covariates) * map_; }

}  // namespace spinnerfit
