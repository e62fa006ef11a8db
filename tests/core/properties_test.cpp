#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "core/cohorts.hpp"
#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

/// Tries the property on generated cases, the same ones in every run.
template <typename Property>
void expect_always(int cases, Property property) {
  rc::detail::TestParams parameters;
  parameters.seed = 1;
  parameters.maxSuccess = cases;
  parameters.disableShrinking = true;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
  std::ostringstream text;
  rc::detail::printResultMessage(result, text);
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << text.str();
}

int any_between(int least, int most) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

Cohort any_cohort(Family family = Family::gaussian) {
  const Layout layout = Layout::symmetric(any_between(3, 12));
  const int subjects = any_between(30, 60);
  return random_cohort(layout, subjects, any_between(0, 1'000'000), family);
}

Options any_penalties() {
  const double nuclear = any_between(0, 8);
  return fixed_penalties(nuclear, 0.5 * any_between(nuclear == 0.0 ? 1 : 0, 8), 1e-8);
}

/// The loss is strongly convex in the fitted values, so the certificate bounds their error.
double fitted_value_error(const Fit& fit) {
  return std::sqrt(2.0 * (fit.objective - fit.lower_bound)) + 1e-7 * std::sqrt(fit.objective);
}

TEST(Properties, TheEstimateIsSymmetricAndCertified) {
  expect_always(90, [] {
    const Family family = static_cast<Family>(any_between(0, 2));
    const double nuclear = std::ldexp(30.0, -any_between(0, 9));
    Options options = fixed_penalties(nuclear, std::ldexp(10.0, -any_between(0, 9)));
    options.family = family;
    const Fit result = fit(any_cohort(family), options);
    RC_ASSERT(result.status == Status::converged);
    RC_ASSERT(view(result.standardized) == view(result.standardized).transpose());
    RC_ASSERT(view(result.model.coefficients) == view(result.model.coefficients).transpose());
  });
}

TEST(Properties, ReorderingTheRegionsReordersTheEstimate) {
  expect_always(15, [] {
    const Cohort cohort = any_cohort();
    const Options options = any_penalties();
    std::vector<std::size_t> order(cohort.layout.rows());
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), std::mt19937(any_between(0, 1000)));
    Cohort moved = cohort;
    cohort.layout.for_each_edge([&](std::size_t edge, std::size_t row, std::size_t col) {
      for (std::size_t i = 0; i < cohort.size(); ++i) {
        moved.edges(i, cohort.layout.index(order[row], order[col])) = cohort.edges(i, edge);
      }
    });
    const Fit first = fit(cohort, options);
    const Fit second = fit(moved, options);
    const Dense back = view(second.model.coefficients)(order, order);
    RC_ASSERT(std::abs(first.objective - second.objective) <= 1e-8 * first.objective);
    RC_ASSERT((back - view(first.model.coefficients)).norm() <= 1e-3 * back.norm());
  });
}

TEST(Properties, TheOutcomesUnitsScaleTheTunedFit) {
  expect_always(6, [] {
    const Cohort cohort = any_cohort();
    const double unit = std::pow(10.0, 3 * any_between(-4, 4)) * 1.7;
    Cohort scaled = cohort;
    for (double& value : scaled.outcome) value = unit * (value + 5.0);
    const Fit first = fit(cohort, small_grid());
    const Fit second = fit(scaled, small_grid());
    RC_ASSERT(first.tuning->chosen == second.tuning->chosen);
    RC_ASSERT(std::abs(second.penalties.l1 / unit - first.penalties.l1) <= 1e-9);
    const Vector expected = view(predict(first.model, cohort)).array() + 5.0;
    RC_ASSERT((view(predict(second.model, scaled)) / unit - expected).norm() <=
              fitted_value_error(first) + fitted_value_error(second) / unit);
  });
}

TEST(Properties, TheEstimateIsZeroExactlyFromTheGridsEndsOn) {
  expect_always(10, [] {
    Cohort cohort = any_cohort();
    cohort.covariates = {};
    RowMajor edges = view(cohort.edges).rowwise() - view(cohort.edges).colwise().mean();
    edges.colwise().normalize();
    const Vector sums = std::sqrt(edges.rows() - 1.0) * (edges.transpose() * view(cohort.outcome));
    const Dense full = view(cohort.layout.unpack(to_std(sums)));
    const double nuclear = symmetric_eigenvalues(full).cwiseAbs().maxCoeff();
    const double l1 = sums.cwiseAbs().maxCoeff();

    const Penalties last = fit(cohort, small_grid()).tuning->cells.back().penalties;
    RC_ASSERT(std::abs(last.nuclear / nuclear - 1.0) < 1e-12);
    RC_ASSERT(std::abs(last.l1 / l1 - 1.0) < 1e-12);
    const auto edges_at = [&](double a, double b) {
      return fit(cohort, fixed_penalties(a, b)).n_edges;
    };
    for (const double factor : {1.0, 1.0 + 0.1 * any_between(1, 20)}) {
      RC_ASSERT(edges_at(factor * last.nuclear, 0.0) == 0U);
      RC_ASSERT(edges_at(0.0, factor * last.l1) == 0U);
      RC_ASSERT(edges_at(factor * last.nuclear, 0.1 * l1) == 0U);
      RC_ASSERT(edges_at(0.1 * nuclear, factor * last.l1) == 0U);
    }
    RC_ASSERT(edges_at(0.99 * nuclear, 0.0) > 0U);
    RC_ASSERT(edges_at(0.0, 0.99 * l1) > 0U);
  });
}

TEST(Properties, EverySubjectIsHeldOutOnceAndPredictedWithoutItsFold) {
  expect_always(10, [] {
    Cohort cohort = any_cohort();
    const int family_size = any_between(1, 3);
    for (std::size_t i = 0; i < cohort.size(); ++i)
      cohort.groups.push_back(static_cast<int>(i) / family_size);
    Options options = small_grid(Method::ridge);
    options.folds = any_between(2, 6);
    options.seed = any_between(0, 1000);
    const Fit tuned = fit(cohort, options);
    const std::vector<int>& folds = tuned.tuning->folds;
    RC_ASSERT(folds.size() == cohort.size());
    RC_ASSERT(std::ssize(std::set<int>(folds.begin(), folds.end())) == options.folds);

    options.lambda_ridge = tuned.penalties.ridge;
    for (int fold = 0; fold < options.folds; ++fold) {
      // A weight of zero leaves a subject out.
      Cohort training = cohort;
      for (const int label : folds) training.case_weights.push_back(label == fold ? 0.0 : 1.0);
      const std::vector<double> predicted = predict(fit(training, options).model, cohort);
      for (std::size_t i = 0; i < cohort.size(); ++i) {
        RC_ASSERT(folds[i] == folds[i / family_size * family_size]);
        if (folds[i] == fold) RC_ASSERT(std::abs(predicted[i] - tuned.tuning->held_out[i]) < 1e-6);
      }
    }
  });
}

TEST(Properties, OneThreadAndTwoGiveTheSameBits) {
  expect_always(12, [] {
    Options options = small_grid(static_cast<Method>(any_between(0, 6)));
    options.family = static_cast<Family>(any_between(0, 2));
    const Cohort cohort = any_cohort(options.family);
    const Fit one = fit(cohort, options);
    options.threads = 2;
    const Fit two = fit(cohort, options);
    RC_ASSERT(view(one.standardized) == view(two.standardized));
    RC_ASSERT(one.tuning->held_out == two.tuning->held_out);
  });
}

}  // namespace
}  // namespace spinnerfit
