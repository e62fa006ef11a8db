#include "cohort/sample.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "cohort/message.hpp"

namespace spinnerfit {
namespace {

template <typename Item>
std::vector<Item> pick(const std::vector<Item>& items, const std::vector<Index>& places) {
  std::vector<Item> picked;
  if (items.empty()) return picked;
  picked.reserve(places.size());
  for (const Index place : places) picked.push_back(items[place]);
  return picked;
}

Vector column_or(const std::vector<double>& column, std::size_t size, double fill) {
  return column.empty() ? Vector::Constant(static_cast<Index>(size), fill) : Vector(view(column));
}

std::vector<int> numbered(const std::vector<std::string>& labels) {
  std::map<std::string_view, int> numbers;
  std::vector<int> codes;
  for (const std::string& label : labels)
    codes.push_back(numbers.try_emplace(label, static_cast<int>(numbers.size())).first->second);
  return codes;
}

}  // namespace

Sample::Sample(const Cohort& cohort)
    : Outcomes{column_or(cohort.outcome, cohort.size(), 0.0),
               column_or(cohort.case_weights, cohort.size(), 1.0), view(cohort.events),
               numbered(cohort.strata)},
      source(&cohort),
      rows(cohort.size()),
      covariates(cohort.covariates.empty() ? Dense(size(), 0) : Dense(view(cohort.covariates))),
      offset(column_or(cohort.offset, cohort.size(), 0.0)),
      groups(cohort.groups),
      folds(cohort.folds),
      layout_(&cohort.layout),
      edges_(cohort),
      diagonals_(&cohort.diagonals) {
  std::iota(rows.begin(), rows.end(), 0);
  stored_rows_ = rows;
  if (groups.empty()) groups.assign(rows.begin(), rows.end());
}

Sample Sample::subset(const std::vector<Index>& places) const {
  Sample part = *this;
  part.rows = pick(rows, places);
  part.stored_rows_ = pick(stored_rows_, places);
  part.outcome = outcome(places);
  part.covariates = covariates(places, Eigen::all);
  part.weights = weights(places);
  part.offset = offset(places);
  part.groups = pick(groups, places);
  part.folds = pick(folds, places);
  part.fold_strata = pick(fold_strata, places);
  part.strata = pick(strata, places);
  if (events.size() > 0) part.events = events(places);
  return part;
}

Sample Sample::with_positive_weight() const {
  std::vector<Index> places;
  for (Index i = 0; i < size(); ++i) {
    if (weights[i] > 0.0) places.push_back(i);
  }
  return subset(places);
}

Sample Sample::with_set(const std::string& name) const {
  Sample other = *this;
  other.stored_rows_ = rows;
  other.prepared_.reset();
  const auto refer_to = [&](const auto& matrices) {
    other.layout_ = &matrices.layout;
    other.edges_ = EdgeRows(matrices);
    other.diagonals_ = &matrices.diagonals;
    return other;
  };
  if (name.empty()) return refer_to(*source);
  for (const MatrixSet& set : source->also) {
    if (set.name == name) return refer_to(set);
  }
  throw InputError(message("the further matrices '", name, "' are needed, but were not given"));
}

Sample Sample::with_matrices(std::shared_ptr<const MatrixSet> matrices) const {
  Sample other = *this;
  other.prepared_ = std::move(matrices);
  other.layout_ = &other.prepared_->layout;
  other.edges_ = EdgeRows(*other.prepared_);
  other.diagonals_ = &other.prepared_->diagonals;
  std::iota(other.stored_rows_.begin(), other.stored_rows_.end(), 0);
  return other;
}

std::string Sample::covariate_name(Index column) const {
  const std::vector<std::string>& names = source->covariate_names;
  return column < std::ssize(names) ? message("'", names[column], "'")
                                    : message("covariate ", column + 1);
}

}  // namespace spinnerfit
