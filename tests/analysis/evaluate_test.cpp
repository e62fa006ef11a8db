#include "spinnerfit/evaluate.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "small_cohort.hpp"

namespace spinnerfit {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

EvaluationOptions quick_evaluation(Family family, std::vector<Method> methods) {
  EvaluationOptions options;
  options.fit = quick_options(family);
  options.methods = std::move(methods);
  return options;
}

class EvaluateFamily : public testing::TestWithParam<Family> {};

TEST_P(EvaluateFamily, HeldOutSubjectsDoNotReachTheirOwnPredictions) {
  using enum Method;
  const EvaluationOptions options =
      quick_evaluation(GetParam(), {spinner, adaptive, lasso, nuclear, ridge, elastic_net, cpm});
  Cohort cohort = small_cohort(GetParam(), 1.0, 72);
  for (int i = 0; i < 72; ++i) cohort.folds.push_back(i % 4);
  cohort.edges(4, 0) = std::nan("");
  const Evaluation before = evaluate(cohort, options);

  // Subject 0 of the first fold also gets other edges, which must not reach the rest of that fold.
  for (std::size_t i = 0; i < cohort.size(); i += 4) {
    cohort.outcome[i] = GetParam() == Family::binomial ? 1.0 - cohort.outcome[i] : 9.0;
  }
  for (double& edge : cohort.edges.row(0)) edge += 3.0;
  const Evaluation after = evaluate(cohort, options);

  for (std::size_t m = 0; m < before.methods.size(); ++m) {
    SCOPED_TRACE(before.methods[m].method);
    if (m > 0) {
      EXPECT_GT(before.methods[m].fits[0].n_edges, 0U);
      EXPECT_EQ(before.methods[m].fits[0], after.methods[m].fits[0]);
    }
    for (std::size_t i = 1; i < cohort.size(); ++i) {
      const bool same = before.methods[m].predictions(0, i) == after.methods[m].predictions(0, i);
      EXPECT_EQ(same, i % 4 == 0) << "subject " << i;
    }
  }
}

TEST_P(EvaluateFamily, APlantedSignalBeatsEveryPermutation) {
  EvaluationOptions options = quick_evaluation(GetParam(), {Method::spinner});
  options.permutations = 19;
  const Evaluation evaluation = evaluate(small_cohort(GetParam(), 1.5, 90), options);
  EXPECT_FALSE(evaluation.methods[0].scores[0].p_value.has_value());
  EXPECT_EQ(evaluation.methods[1].scores[0].p_value, 0.05);
  EXPECT_EQ(evaluation.status, Status::converged);
}

TEST_P(EvaluateFamily, AnEmptyModelTiesWithTheBaselineAndEveryPermutation) {
  EvaluationOptions options = quick_evaluation(GetParam(), {Method::lasso});
  options.fit.lambda_l1 = 1e6;
  options.permutations = 5;
  const Evaluation evaluation = evaluate(small_cohort(GetParam(), 1.0), options);
  EXPECT_EQ(evaluation.methods[1].predictions, evaluation.methods[0].predictions);
  for (const MetricScore& entry : evaluation.methods[1].scores) EXPECT_EQ(entry.p_value, 1.0);
}

INSTANTIATE_TEST_SUITE_P(Each, EvaluateFamily,
                         testing::Values(Family::gaussian, Family::binomial, Family::poisson),
                         [](const auto& test) { return std::string(name_of(test.param)); });

TEST(Evaluate, GroupsRemoveTheAccuracyThatNearDuplicatesFake) {
  const Cohort families = small_cohort(Family::gaussian, 0.0, 40, 14);
  Random random(2);
  Cohort cohort;
  cohort.layout = families.layout;
  cohort.edges = Matrix(120, families.layout.edges());
  std::vector<int> groups;
  for (std::size_t i = 0; i < 120; ++i) {
    for (std::size_t edge = 0; edge < cohort.layout.edges(); ++edge) {
      cohort.edges(i, edge) = families.edges(i / 3, edge) + 0.05 * random.normal();
    }
    cohort.outcome.push_back(i % 3 == 0 ? random.normal() : cohort.outcome.back());
    groups.push_back(static_cast<int>(i / 3));
  }
  EvaluationOptions options = quick_evaluation(Family::gaussian, {Method::spinner, Method::ridge});
  options.fit.folds = 5;
  const Evaluation leaky = evaluate(cohort, options);
  cohort.groups = groups;
  const Evaluation honest = evaluate(cohort, options);
  for (const std::size_t m : {1, 2}) {
    EXPECT_GT(leaky.methods[m].scores[0].score.value, 0.6);
    EXPECT_LT(honest.methods[m].scores[0].score.value, 0.15);
  }
  for (std::size_t i = 0; i < 120; ++i) EXPECT_EQ(honest.folds[0][i], honest.folds[0][i - i % 3]);
}

TEST(Evaluate, ThreadsAndTheOrderOfTasksChangeNothing) {
  EvaluationOptions options = quick_evaluation(Family::binomial, {Method::spinner, Method::cpm});
  options.repeats = 2;
  options.permutations = 2;
  const Cohort cohort = small_cohort(Family::binomial, 1.0);
  ASSERT_EQ(count_tasks(cohort, options), 2U * 3U * 2U * 3U);
  std::vector<TaskResult> results;
  for (std::size_t task = 36; task-- > 0;) results.push_back(run_task(cohort, options, task));
  Cohort bare = cohort;
  bare.edges = Matrix(cohort.size(), 0);
  const Evaluation apart = summarize(bare, options, results);

  options.fit.threads = 3;
  const Evaluation together = evaluate(cohort, options);
  EXPECT_NE(together.folds[0], together.folds[1]);
  for (std::size_t m = 0; m < 3; ++m) {
    EXPECT_EQ(apart.methods[m].predictions, together.methods[m].predictions);
    EXPECT_EQ(apart.methods[m].scores[2].permuted, together.methods[m].scores[2].permuted);
    EXPECT_EQ(apart.methods[m].scores[2].score.lower, together.methods[m].scores[2].score.lower);
  }
}

TEST(Evaluate, RefusesResultsThatAreNotTheRuns) {
  EvaluationOptions options = quick_evaluation(Family::gaussian, {Method::ridge});
  const Cohort cohort = small_cohort(Family::gaussian, 1.0);
  std::vector<TaskResult> results{run_task(cohort, options, 0), run_task(cohort, options, 1)};
  const auto expect_refusal = [&](const char* words) {
    EXPECT_THAT([&] { summarize(cohort, options, results); },
                ThrowsMessage<InputError>(HasSubstr(words)));
  };
  expect_refusal("2 results for 3 tasks");
  results.push_back(results.back());
  expect_refusal("task 1 has two results");
  results.back() = run_task(cohort, options, 2);
  options.fit.seed = 2;
  expect_refusal("holds out other subjects");
  results.back().values.pop_back();
  expect_refusal("task 2 is not one of this run");
  EXPECT_THROW(run_task(cohort, options, 3), InputError);
}

TEST(Evaluate, EachMethodTakesOnlyItsOwnPenalties) {
  EvaluationOptions options = quick_evaluation(Family::gaussian, {Method::lasso, Method::ridge});
  options.fit.lambda_l1 = 2.0;
  options.fit.lambda_ridge = 3.0;
  const Cohort cohort = small_cohort(Family::gaussian, 1.0);
  EXPECT_EQ(run_task(cohort, options, 0).fit.penalties, (Penalties{0.0, 2.0, 0.0}));
  EXPECT_EQ(run_task(cohort, options, 1).fit.penalties, (Penalties{0.0, 0.0, 3.0}));
  options.fit.lambda_nuclear = 1.0;
  EXPECT_THAT([&] { count_tasks(cohort, options); },
              ThrowsMessage<InputError>(HasSubstr("no such penalty")));
}

TEST(Evaluate, LeavesOneSiteOutWithAsFewAsTwo) {
  for (const int sites : {2, 3}) {
    Cohort cohort = small_cohort(Family::gaussian, 1.5);
    for (int i = 0; i < 48; ++i) cohort.folds.push_back(i % sites);
    const Evaluation evaluation = evaluate(cohort, quick_evaluation(Family::gaussian, {}));
    EXPECT_EQ(evaluation.folds[0], cohort.folds);
    EXPECT_GT(evaluation.methods[1].scores[0].differences[0].lower, 0.0);
  }
}

TEST(Evaluate, StopsWhenTheProgressCallbackSaysSo) {
  EvaluationOptions options = quick_evaluation(Family::gaussian, {});
  options.fit.progress = [](std::string_view, double) { return false; };
  EXPECT_THROW(evaluate(small_cohort(Family::gaussian, 1.0), options), Cancelled);
}

}  // namespace
}  // namespace spinnerfit
