// From the tasks' held-out predictions to scores, intervals and p-values.
#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/evaluate/evaluation_plan.hpp"
#include "analysis/evaluate/evaluation_warnings.hpp"
#include "analysis/evaluate/held_out_scores.hpp"
#include "analysis/task_options.hpp"
#include "cohort/message.hpp"
#include "families/family.hpp"
#include "families/metrics.hpp"
#include "model/options/checks.hpp"
#include "model/training/baseline.hpp"
#include "model/training/unseen_levels.hpp"
#include "run/task_list.hpp"
#include "spinnerfit/evaluate.hpp"

namespace spinnerfit {
namespace {

constexpr std::size_t interval_draws = 1000;

/// For the baseline and then each method, each repeat's predictions.
using HeldOutTable = std::vector<std::vector<HeldOutScores>>;

/// The subjects with a single blank edge, so that all else about them can be checked as for a fit.
Cohort checked_subjects(const Cohort& cohort, const EvaluationOptions& options) {
  Cohort subjects{.layout = Layout::symmetric(2),
                  .edges = Matrix(cohort.size(), 1),
                  .outcome = cohort.outcome,
                  .covariates = cohort.covariates,
                  .covariate_names = cohort.covariate_names,
                  .case_weights = cohort.case_weights,
                  .offset = cohort.offset,
                  .groups = cohort.groups,
                  .folds = cohort.folds,
                  .sites = cohort.sites,
                  .events = cohort.events,
                  .strata = cohort.strata,
                  .class_names = cohort.class_names};
  Options checked = options_by_method(options).front();
  checked.weights = {};
  check_for_fit(subjects, checked);
  return subjects;
}

/// A score of each metric, in the columns, for each row of the table.
Dense score_table(const HeldOutTable& table, const Metrics& metrics, const Vector& weights) {
  Dense scores = Dense::Zero(std::ssize(table), std::ssize(metrics));
  for (Index row = 0; row < scores.rows(); ++row) {
    for (Index col = 0; col < scores.cols(); ++col) {
      for (const HeldOutScores& repeat : table[row]) {
        scores(row, col) += repeat.score(metrics[col], weights);
      }
    }
  }
  return scores / static_cast<double>(table.front().size());
}

class EvaluationSummary {
 public:
  EvaluationSummary(const Cohort& cohort, const EvaluationOptions& options,
                    std::span<const TaskResult> results)
      : options_(options),
        plan_(cohort, options),
        observed_(plan_.sample(0)),
        predictors_(rules_of(options.fit.family).predictors(observed_)),
        results_(in_task_order(results, results.size(), predictors_ * cohort.size())),
        groups_(members_by_group(observed_.groups)),
        widening_(plan_.outer_folds(observed_, 0).count, groups_.size()),
        metrics_(metrics_of(options.fit.family)),
        table_(held_out_table(0, observed_)),
        scores_(score_table(table_, metrics_, observed_.weights)),
        permuted_(plan_.task(results.size()).permutation - 1),
        changed_(Vector::Zero(std::ssize(permuted_))) {}

  void score_permutations(Workers& workers) {
    workers.for_each(permuted_.size(), [&](std::size_t draw) {
      const Sample sample = plan_.sample(draw + 1);
      permuted_[draw] = score_table(held_out_table(draw + 1, sample), metrics_, sample.weights);
      changed_[static_cast<Index>(draw)] =
          (sample.outcome.array() != observed_.outcome.array()).cast<double>().sum();
      workers.advance();
    });
    std::size_t used = 0;
    fewest_as_good_ = permuted_.size();
    for (Index row = 1; row < scores_.rows(); ++row) {
      for (Index col = 0; col < scores_.cols(); ++col) {
        const auto [as_good, drawn] = count_as_good(row, col);
        used = std::max(used, drawn);
        fewest_as_good_ = std::min(fewest_as_good_, as_good);
      }
    }
    permuted_.resize(used);
  }

  void resample(Workers& workers) {
    resampled_.resize(interval_draws);
    workers.for_each(interval_draws, [&](std::size_t draw) {
      resampled_[draw] = score_table(table_, metrics_, resampled_weights(draw));
      workers.advance();
    });
  }

  /// The tasks up to the last permutation that counts, or if more are needed, those to run next.
  [[nodiscard]] std::size_t needed_tasks() const {
    const auto goal = static_cast<std::size_t>(options_.stop_after);
    std::size_t count = goal == 0 ? options_.permutations : permuted_.size();
    // As many as the rate so far would need, within limits.
    if (fewest_as_good_ < goal)
      count = std::max(count + goal - fewest_as_good_,
                       std::min(count * goal / (fewest_as_good_ + 1), 3 * count));
    return std::min(plan_.number({.permutation = count + 1}), plan_.size());
  }

  [[nodiscard]] Evaluation evaluation() const {
    Evaluation evaluation;
    for (Index row = 0; row < scores_.rows(); ++row) evaluation.methods.push_back(method(row));
    for (int repeat = 0; repeat < options_.repeats; ++repeat) {
      evaluation.folds.push_back(plan_.outer_folds(observed_, repeat).labels);
    }
    add_design_warnings(evaluation, plan_, changed_.head(std::ssize(permuted_)));
    return evaluation;
  }

 private:
  [[nodiscard]] HeldOutTable held_out_table(std::size_t permutation, const Sample& sample) const {
    HeldOutTable table(plan_.methods().size() + 1);
    for (std::size_t repeat = 0; std::cmp_less(repeat, options_.repeats); ++repeat) {
      const Folds folds = plan_.outer_folds(sample, repeat);
      std::vector<Vector> eta(table.size(), Vector(predictors_ * sample.size()));
      for (int fold = 0; fold < folds.count; ++fold) {
        const std::vector<Index> places = folds.held_out(fold, predictors_);
        const Sample training = sample.subset(folds.training(fold));
        eta[0](places) = baseline_predictor(
            training, with_unseen_levels_averaged(sample.subset(folds.held_out(fold)), training),
            options_.fit);
        for (std::size_t row = 1; row < table.size(); ++row) {
          const TaskResult& result = *results_[plan_.number(
              {permutation, repeat, static_cast<std::size_t>(fold), row - 1})];
          if (!std::equal(places.begin(), places.end(), result.indices.begin(),
                          result.indices.end(),
                          [](Index a, std::size_t b) { return std::cmp_equal(a, b); })) {
            throw InputError(message("the result of task ", result.task,
                                     " holds out other subjects than this run does"));
          }
          eta[row](places) = view(result.values);
        }
      }
      const FoldComparisons comparisons(sample, folds, options_.fit);
      for (std::size_t row = 0; row < table.size(); ++row) {
        table[row].emplace_back(sample, comparisons, options_.fit.family, eta[row]);
      }
    }
    return table;
  }

  /// A bootstrap sample of the groups, as weights.
  [[nodiscard]] Vector resampled_weights(std::size_t draw) const {
    Random random = random_for(options_.fit.seed, Draw::interval, draw);
    Vector copies = Vector::Zero(observed_.size());
    for (std::size_t k = 0; k < groups_.size(); ++k) {
      for (const Index member : groups_[random.below(groups_.size())]) copies[member] += 1.0;
    }
    return copies.cwiseProduct(observed_.weights);
  }

  template <typename Figure>
  [[nodiscard]] Estimate estimate(Figure figure) const {
    std::vector<double> draws(resampled_.size());
    std::transform(resampled_.begin(), resampled_.end(), draws.begin(), figure);
    return with_interval(figure(scores_), std::move(draws), widening_);
  }

  /// How many permutations gain as much as the data do, and among how many.
  [[nodiscard]] std::pair<std::size_t, std::size_t> count_as_good(Index row, Index col) const {
    // Ties count against the data, also those that rounding has broken.
    const double slack = 1e-9 * (std::abs(scores_(row, col)) + std::abs(scores_(0, col)));
    const double gain = scores_(row, col) - scores_(0, col);
    std::size_t as_good = 0;
    std::size_t drawn = 0;
    while (drawn < permuted_.size() &&
           (as_good == 0 || std::cmp_not_equal(as_good, options_.stop_after))) {
      const Dense& scores = permuted_[drawn++];
      as_good +=
          metrics_[col].direction * (gain - (scores(row, col) - scores(0, col))) > slack ? 0 : 1;
    }
    return {as_good, drawn};
  }

  [[nodiscard]] MetricScore metric_score(Index row, Index col) const {
    MetricScore entry;
    entry.metric = metrics_[col].name;
    entry.score = estimate([&](const Dense& scores) { return scores(row, col); });
    entry.score.lower = std::max(entry.score.lower, metrics_[col].lowest);
    entry.score.upper = std::min(entry.score.upper, metrics_[col].highest);
    for (Index other = 0; other < row; ++other) {
      entry.differences.push_back(
          estimate([&](const Dense& scores) { return scores(row, col) - scores(other, col); }));
    }
    if (row == 0 || permuted_.empty()) return entry;

    for (const Dense& scores : permuted_)
      entry.permuted.push_back(scores(row, col) - scores(0, col));
    const auto [as_good, drawn] = count_as_good(row, col);
    const std::size_t own = as_good > 0 && std::cmp_equal(as_good, options_.stop_after) ? 0 : 1;
    entry.p_value = static_cast<double>(as_good + own) / static_cast<double>(drawn + own);
    return entry;
  }

  [[nodiscard]] MethodEvaluation method(Index row) const {
    MethodEvaluation entry;
    entry.method = row == 0 ? "covariates" : name_of(plan_.methods()[row - 1].method);
    entry.predictions = Matrix(table_[row].size(), predictors_ * observed_.size());
    for (std::size_t repeat = 0; repeat < table_[row].size(); ++repeat) {
      const Vector& expected = table_[row][repeat].expected();
      std::copy(expected.begin(), expected.end(), entry.predictions.row(repeat).begin());
    }
    for (Index col = 0; col < scores_.cols(); ++col) entry.scores.push_back(metric_score(row, col));
    for (std::size_t task = 0; task < plan_.number({.permutation = 1}); ++task) {
      if (std::cmp_equal(plan_.task(task).method + 1, row))
        entry.fits.push_back(results_[task]->fit);
    }
    return entry;
  }

  const EvaluationOptions& options_;
  EvaluationPlan plan_;
  Sample observed_;
  Index predictors_;
  std::vector<const TaskResult*> results_;
  std::vector<std::vector<Index>> groups_;
  Widening widening_;
  Metrics metrics_;
  HeldOutTable table_;
  Dense scores_;
  std::vector<Dense> resampled_;
  std::vector<Dense> permuted_;
  /// How many outcomes each permutation changes.
  Vector changed_;
  std::size_t fewest_as_good_ = 0;
};

/// Those of the data and of the first permutations, as far as they are all there.
std::vector<TaskResult> whole_permutations(const EvaluationPlan& plan,
                                           std::span<const TaskResult> results) {
  std::vector<bool> known(plan.size() + 1);
  for (const TaskResult& result : results)
    known[std::min(result.task, plan.size())] = result.task < plan.size();
  const auto first_missing =
      static_cast<std::size_t>(std::find(known.begin(), known.end(), false) - known.begin());
  const std::size_t end = plan.number({.permutation = plan.task(first_missing).permutation});
  std::vector<TaskResult> whole;
  std::copy_if(results.begin(), results.end(), std::back_inserter(whole),
               [&](const TaskResult& result) { return result.task < end; });
  return whole;
}

}  // namespace

std::size_t count_needed_tasks(const Cohort& cohort, const EvaluationOptions& options,
                               std::span<const TaskResult> results) {
  const SerialBlas serial;
  const Cohort subjects = checked_subjects(cohort, options);
  const EvaluationPlan plan(subjects, options);
  if (options.stop_after == 0) return plan.size();
  const std::vector<TaskResult> whole = whole_permutations(plan, results);
  if (whole.empty())
    return std::min(plan.number({.permutation = static_cast<std::size_t>(options.stop_after) + 1}),
                    plan.size());
  EvaluationSummary summary(subjects, options, whole);
  Workers workers(options.fit.threads);
  summary.score_permutations(workers);
  return summary.needed_tasks();
}

Evaluation summarize(const Cohort& cohort, const EvaluationOptions& options,
                     std::span<const TaskResult> results) {
  const SerialBlas serial;
  const Cohort subjects = checked_subjects(cohort, options);
  std::size_t needed = count_needed_tasks(cohort, options, results);
  if (options.stop_after > 0 && options.fit.draws_version < 4) {
    // Such a run may have stopped by scores that pooled the folds.
    const EvaluationPlan plan(subjects, options);
    const std::size_t least = plan.number({static_cast<std::size_t>(options.stop_after) + 1});
    needed = std::min(needed, std::max(least, whole_permutations(plan, results).size()));
  }
  std::vector<TaskResult> used(results.begin(), results.end());
  if (options.stop_after > 0)
    std::erase_if(used, [&](const TaskResult& result) { return result.task >= needed; });
  if (used.size() != needed)
    throw InputError(message("there are ", used.size(), " results for ", needed, " tasks"));
  EvaluationSummary summary(subjects, options, used);
  Workers workers(options.fit.threads, options.fit.progress);
  workers.begin_stage("scoring", 1.0, static_cast<double>(interval_draws + options.permutations));
  summary.score_permutations(workers);
  summary.resample(workers);
  Evaluation evaluation = summary.evaluation();
  evaluation.status =
      check_convergence(used, options.tolerance, options.fit.cv_tolerance, evaluation.warnings);
  return evaluation;
}

}  // namespace spinnerfit
