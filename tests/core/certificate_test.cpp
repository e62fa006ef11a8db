#include <gtest/gtest.h>

#include "core/cohorts.hpp"
#include "linalg/lapack.hpp"
#include "model/tuning/grid.hpp"
#include "solver/solvers.hpp"

namespace spinnerfit {
namespace {

Solution solve_once(const TrainingSet& training, Precision precision, const Request& request) {
  Problem problem = training.problem(precision);
  Workers workers(1);
  Solution answer;
  const Path path = [&](const Solution* solution) -> std::optional<Request> {
    if (solution == nullptr) return request;
    answer = *solution;
    return std::nullopt;
  };
  solve_paths(problem, {path}, Solver::fast, workers);
  return answer;
}

/// A loose or interrupted solution's bound and objective must hold in double precision.
void check_certificates(const Layout& layout, Family family) {
  const Cohort cohort = random_cohort(layout, 40, 7, family);
  Options options;
  options.family = family;
  const TrainingSet training(Sample(cohort), options);
  const Problem exact = training.problem(Precision::full);
  Workers workers(1);
  for (const Penalties lambda : {Penalties{4, 0.2}, {0.2, 2}, {2, 1}, {3, 0}, {0, 1}}) {
    Request request{lambda, packed_weights(layout, {}), 1e-7, 20000, true};
    const Solution tight = solve_once(training, Precision::full, request);
    ASSERT_TRUE(tight.converged);
    request.exact_zeros = false;
    for (const auto& [tolerance, limit] : {std::pair{1e-2, 1000}, {3e-4, 1000}, {1e-4, 4}}) {
      request.tolerance = tolerance;
      request.max_iterations = limit;
      const Solution loose = solve_once(training, Precision::single, request);
      EXPECT_TRUE(loose.converged || limit == 4);
      EXPECT_LE(loose.lower_bound, tight.objective);
      const double objective = evaluate(exact, request, loose.coefficients, workers).objective;
      EXPECT_LE(objective - tight.objective, loose.relative_gap * objective);
    }
  }
}

TEST(Certificate, HoldsInSinglePrecisionForEveryFamilyAndShape) {
  for (const Family family : {Family::gaussian, Family::binomial, Family::poisson}) {
    SCOPED_TRACE(name_of(family));
    check_certificates(Layout::symmetric(14), family);
    check_certificates(Layout::symmetric(6), family);
    check_certificates(Layout::general(5, 11), family);
  }
}

TEST(Certificate, MeetsTheClosedFormOfAnIdentityDesign) {
  // Subject i observes entry i alone, so the estimate is the outcome with lowered singular values.
  Cohort cohort;
  cohort.layout = Layout::general(4, 6);
  cohort.edges = to_matrix(Dense::Identity(24, 24));
  cohort.outcome = random_cohort(Layout::symmetric(4), 24, 3).outcome;
  const SingularTriplets parts = singular_triplets(view(Matrix(4, 6, cohort.outcome)));
  const double lambda = (parts.values[1] + parts.values[2]) / 2;
  const Vector kept = (parts.values.array() - lambda).max(0.0);
  const double optimum = 0.5 * (parts.values - kept).squaredNorm() + lambda * kept.sum();

  Options options = fixed_penalties(lambda, 0.0, 1e-10);
  options.intercept = options.standardize = false;
  const Fit result = fit(cohort, options);
  EXPECT_EQ(result.rank, 2);
  EXPECT_NEAR(result.objective, optimum, 1e-10 * optimum);
  EXPECT_LE(result.lower_bound, optimum * (1.0 + 1e-14));
  const Dense expected =
      product(parts.left * kept.asDiagonal(), Form::plain, parts.right, Form::transposed);
  EXPECT_LE((view(result.standardized) - expected).norm(), 1e-4);
}

}  // namespace
}  // namespace spinnerfit
