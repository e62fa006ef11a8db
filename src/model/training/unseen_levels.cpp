#include "model/training/unseen_levels.hpp"

#include <string_view>

namespace spinnerfit {
namespace {

/// "site" of "site=B", and nothing of a name that tells no factor.
std::string_view factor_of(const Cohort& cohort, Index column) {
  if (cohort.covariate_names.empty()) return {};
  const std::string_view name = cohort.covariate_names[column];
  return name.substr(0, name.find('=') + 1);
}

/// How many columns from `first` on are one factor's: each 0 or 1, and no two of them 1 together.
Index count_indicators(const Cohort& cohort, Index first) {
  const auto covariates = view(cohort.covariates);
  Vector taken = Vector::Zero(covariates.rows());
  Index last = first;
  for (; last < covariates.cols() && factor_of(cohort, last) == factor_of(cohort, first); ++last) {
    const auto column = covariates.col(last).array();
    if (!(column == 0.0 || (column == 1.0 && taken.array() == 0.0)).all()) break;
    taken += covariates.col(last);
  }
  return last - first;
}

}  // namespace

Sample with_unseen_levels_averaged(Sample subjects, const Sample& training) {
  for (Index first = 0; first < subjects.covariates.cols();) {
    const Index count = count_indicators(*subjects.source, first);
    const Dense known = training.covariates.middleCols(first, count);
    const Vector totals = known.transpose() * training.weights;
    const bool has_reference =
        (known.rowwise().sum().array() == 0.0 && training.weights.array() > 0.0).any();
    for (Index i = 0; i < subjects.size() && count > 0; ++i) {
      auto level = subjects.covariates.row(i).segment(first, count);
      const bool seen = level.sum() == 0.0 ? has_reference : level.dot(totals) > 0.0;
      if (!seen) level = totals.transpose() / training.weights.sum();
    }
    first += std::max<Index>(count, 1);
  }
  return subjects;
}

}  // namespace spinnerfit
