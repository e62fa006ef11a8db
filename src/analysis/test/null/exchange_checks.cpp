#include "analysis/test/null/exchange_checks.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/test/test_options.hpp"
#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

/// The contrasts of the data, in column 0, and of some permutations.
Dense checked_contrasts(const Adjustment& adjustment, const Exchange& exchange,
                        const Vector& residual) {
  Dense contrasts = exchange.beside_draws(residual, 60);
  for (auto column : contrasts.colwise()) column = adjustment.contrast(column);
  return contrasts;
}

/// Each subject's share of a t's variance, less an equal share.
Dense excess_shares(const TestData& data, const Exchange& exchange, const Vector& residual) {
  return checked_contrasts(Adjustment(data.nuisance), exchange, residual).array().square() -
         1.0 / static_cast<double>(residual.size());
}

/// For each column of shares, how far the edges' t would be too wide, summed with an eye to the
/// worst.
Vector edgewise_excess(const EdgeModel& model, const Dense& shares) {
  Vector sums = Vector::Zero(shares.cols());
  for_each_sandwich(model, shares.cast<float>() * static_cast<float>(shares.rows()),
                    [&](Index /*first*/, const DenseOf<float>& excess) {
                      for (Index j = 0; j < sums.size(); ++j)
                        sums[j] += excess.col(j).cwiseMax(0.0F).array().cube().sum();
                    });
  return sums;
}

}  // namespace

double pooled_variance_ratio(const TestData& data, const Exchange& exchange,
                             const Vector& residual) {
  const Dense shares = excess_shares(data, exchange, residual);
  const Vector overall = shares.transpose() * data.variances;
  const auto shows = [&](const EdgeModel& model) {
    return departure_of_first(edgewise_excess(model, shares)) >= 3.5;
  };
  const bool differ = std::abs(departure_of_first(overall)) > 3.0 ||
                      (data.beyond && shows(*data.beyond)) ||
                      (!(data.beyond && keeps_first_rules(data.options)) && shows(data.plain));
  return differ ? 1.0 + overall[0] : 1.0;
}

bool gaps_go_with_weight(const TestData& data, const Exchange& exchange, const Vector& residual) {
  const Vector missing = 1.0 - data.present.array();
  if (missing.isZero(0.0)) return false;
  const Vector overall = excess_shares(data, exchange, residual).transpose() * missing;
  return std::abs(departure_of_first(overall)) > 3.0;
}

bool slopes_differ(const SubjectUnits& units, const TestData& data, const Exchange& exchange,
                   const Vector& residual) {
  constexpr Index width = 512;
  const DenseOf<float>& edges = data.plain.residuals;
  const DenseOf<float> contrasts =
      checked_contrasts(data.plain.adjustment, exchange, residual).cast<float>();
  // Q is the sum over units of u^2 / v, less that of the whole, where u / v is a slope.
  VectorOf<float> q = VectorOf<float>::Zero(contrasts.cols());
  for (Index first = 0; first < edges.cols(); first += width) {
    const auto columns = Eigen::seqN(first, std::min(width, edges.cols() - first));
    DenseOf<float> whole = DenseOf<float>::Zero(columns.size(), contrasts.cols());
    for (const std::vector<Index>& members : units) {
      const DenseOf<float> own = contrasts(members, Eigen::all);
      const DenseOf<float> u = product<float>(DenseOf<float>(edges(members, columns)),
                                              Form::transposed, own, Form::plain);
      q += u.colwise().squaredNorm().cwiseQuotient(own.colwise().squaredNorm().cwiseMax(1e-12F));
      whole += u;
    }
    q -= whole.colwise().squaredNorm();
  }
  return departure_of_first(q.cast<double>()) > 3.0;
}

}  // namespace spinnerfit
