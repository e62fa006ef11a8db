#include "analysis/testing/test_data.hpp"

#include <algorithm>
#include <map>

#include "analysis/testing/test_options.hpp"

namespace spinnerfit {
namespace {

Dense side_by_side(const Dense& left, const Dense& right) {
  Dense both(left.rows(), left.cols() + right.cols());
  both.leftCols(left.cols()) = left;
  both.rightCols(right.cols()) = right;
  return both;
}

template <typename Label>
Dense indicators_of(const std::vector<Label>& labels, Index subjects) {
  std::map<Label, Index> places;
  for (const Label& label : labels) places.try_emplace(label, std::ssize(places));
  Dense columns = Dense::Zero(subjects, std::ssize(places));
  for (Index i = 0; i < std::ssize(labels); ++i) columns(i, places[labels[i]]) = 1.0;
  return columns;
}

Vector present_shares(const Sample& sample) {
  Vector shares(sample.size());
  for (Index i = 0; i < sample.size(); ++i) {
    const auto edges = sample.edges(i);
    const Index known = std::max<Index>(edges.size() - edges.array().isNaN().count(), 1);
    shares[i] = static_cast<double>(known) / static_cast<double>(edges.size());
  }
  return shares;
}

/// Replaces the model, without holding two at once.
void refit_edges(EdgeModel& model, const Sample& sample, const Adjustment& adjustment,
                 Workers& workers) {
  model.residuals.resize(0, 0);
  model = fit_edges(sample, adjustment, workers);
}

Vector roots_for(const Vector& variances) {
  return (variances.cwiseInverse() / variances.cwiseInverse().mean()).cwiseSqrt();
}

}  // namespace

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

Dense nuisance_columns(const Sample& sample) {
  std::vector<std::string> sites;
  for (const Index row : sample.source->sites.empty() ? std::vector<Index>() : sample.rows)
    sites.push_back(sample.source->sites[row]);
  Dense columns = side_by_side(Dense::Ones(sample.size(), 1), sample.covariates);
  columns = side_by_side(columns, indicators_of(block_labels(sample), sample.size()));
  return side_by_side(columns, indicators_of(sites, sample.size()));
}

TestData::TestData(const Sample& tested, const TestOptions& given, Workers& workers)
    : sample(tested),
      options(given),
      graph(tested.layout()),
      signs(signs_of(given.tail)),
      nuisance(nuisance_columns(tested)),
      present(present_shares(tested)),
      plain(nuisance, Vector::Ones(tested.size())),
      local(fit_edges(tested, plain, workers)) {
  if (local.residuals.isZero(0.0F)) {
    throw InputError("no edge varies between subjects, given the covariates");
  }
  variances = subject_variances(local, present);
  const bool weighted = variances_of(options) == Variances::unequal;
  if (weighted) {
    plain = Adjustment(nuisance, roots_for(variances));
    refit_edges(local, sample, plain, workers);
  }
  const std::optional<int> count = factors_of(options);
  if (count != 0 || asks_for(options, Statistic::global)) components = edge_components(local);
  factors = leading_factors(local, components, count);
  if (factors.columns.cols() == 0) return;

  const Dense columns = side_by_side(nuisance, factors.columns);
  refit_edges(local, sample, Adjustment(columns, plain.roots()), workers);
  if (!weighted) return;
  const Vector left = subject_variances(local, present).cwiseQuotient(plain.roots().cwiseAbs2());
  refit_edges(local, sample, Adjustment(columns, roots_for(left)), workers);
}

EdgeModel TestData::without_factors(Workers& workers) const {
  return fit_edges(sample, plain, workers);
}

Vector TestData::t_with_factors_apart_from(const EdgeSet& edges, Workers& workers) const {
  EdgeModel model = without_factors(workers);
  for (const std::size_t edge : edges) model.residuals.col(static_cast<Index>(edge)).setZero();
  if (model.residuals.isZero(0.0F)) return local.t;
  const Factors others = leading_factors(model, edge_components(model), factors_of(options));
  const Adjustment adjustment(side_by_side(nuisance, others.columns), local.adjustment.roots());
  refit_edges(model, sample, adjustment, workers);
  return model.t;
}

}  // namespace spinnerfit
