// The tasks of a test: the analysis of the data, and the one loop over permutations.
#include "spinnerfit/subnetworks.hpp"

#include <deque>
#include <memory>
#include <numeric>

#include "analysis/statistics/statistic.hpp"
#include "analysis/task_list.hpp"
#include "analysis/testing/batches.hpp"
#include "analysis/testing/exchange.hpp"
#include "analysis/testing/test_notes.hpp"
#include "analysis/testing/test_options.hpp"
#include "cohort/message.hpp"
#include "model/fit_parts.hpp"
#include "prepare/preparation.hpp"

namespace spinnerfit {
namespace {

/// Task 0's own fields: the fit of a split, and the clusters to test.
TaskResult clusters_to_test(const TestSamples& samples, const TestOptions& options,
                            Workers& workers) {
  TaskResult result;
  if (options.clusters) result.clusters = *options.clusters;
  if (!samples.fitted) return result;
  const Fit fit = fit_part(*samples.fitted, options.fit, workers);
  result.fit = task_fit(fit);
  result.clusters = find_clusters(fit, options.split_clusters);
  return result;
}

Sample with_outcome(Sample sample, Vector outcome) {
  sample.outcome = std::move(outcome);
  return sample;
}

/// The test of one contrast: the outcome, or one class against the rest.
class ContrastTest {
 public:
  ContrastTest(const TestSamples& samples, const Sample& prepared, Index which,
               const TestOptions& options, Workers& workers)
      : sample_(with_outcome(prepared, samples.against_rest(which).outcome)),
        data_(sample_, options, workers),
        exchange_(
            samples.tested,
            Adjustment(data_.nuisance, Vector::Ones(sample_.size())).residual(sample_.outcome)),
        facts_(test_facts(data_, exchange_)) {}

  [[nodiscard]] const TestFacts& facts() const { return facts_; }

  /// All contrasts must draw alike, so each is told the variances of the one that decides.
  void get_ready(double variance_ratio, const std::vector<Cluster>& clusters, Workers& workers) {
    const TestOptions& options = data_.options;
    facts_.variance_ratio = variance_ratio;
    if (flips_signs(facts_, options)) {
      exchange_.flip_signs_of(
          data_.plain.residual(data_.sample.outcome).cwiseQuotient(data_.plain.roots()));
    }
    bool calibrated = false;
    for (const Statistic statistic : statistics_of(options)) {
      needs_t_ |= entry_of(statistic).local && statistic != Statistic::network;
      calibrated |= entry_of(statistic).calibrated;
    }
    const Relabellings pilot = calibrated ? permutations(0, pilot_permutations) : Relabellings{};
    for (const Statistic statistic : statistics_of(options)) {
      scorers_.push_back(entry_of(statistic).make({data_, clusters, pilot, workers}));
    }
  }

  [[nodiscard]] std::vector<double> best_scores(std::size_t task, Workers& workers) const {
    const Relabellings drawn = permutations(task, permutations_a_task);
    std::vector<double> scores;
    for (const std::unique_ptr<Scorer>& scorer : scorers_) {
      for (Index j = 0; j < drawn.size(); ++j) {
        workers.checkpoint();
        scores.push_back(scorer->best(drawn[j]));
      }
    }
    return scores;
  }

  [[nodiscard]] Observation observe(Workers& workers) const {
    const Relabellings own{exchange_.observed(), data_.local.t.cast<float>()};
    Observation seen{to_std(data_.local.t),
                     static_cast<int>(data_.local.adjustment.degrees_of_freedom()),
                     static_cast<int>(data_.factors.columns.cols()),
                     data_.factors.share,
                     {sample_.rows.begin(), sample_.rows.end()},
                     facts_,
                     {}};
    for (const std::unique_ptr<Scorer>& scorer : scorers_) {
      seen.findings.push_back(scorer->find(own[0], workers));
    }
    return seen;
  }

 private:
  /// Batch 0 is the pilot.
  [[nodiscard]] Relabellings permutations(std::size_t batch, std::size_t count) const {
    Random random = random_for(data_.options.fit.seed, Draw::permutation, batch);
    Relabellings drawn;
    drawn.outcomes.resize(data_.sample.size(), static_cast<Index>(count));
    for (Index j = 0; j < drawn.size(); ++j) drawn.outcomes.col(j) = exchange_.draw(random);
    drawn.t = needs_t_ ? t_maps(data_.local, drawn.outcomes) : DenseOf<float>(0, drawn.size());
    return drawn;
  }

  Sample sample_;
  TestData data_;
  Exchange exchange_;
  TestFacts facts_;
  bool needs_t_ = false;
  std::vector<std::unique_ptr<Scorer>> scorers_;
};

/// A permutation's score is its best over the contrasts, which corrects for their number.
class TestPlan {
 public:
  TestPlan(const TestSamples& samples, const TestOptions& options, Workers& workers)
      : first_(clusters_to_test(samples, options, workers)) {
    const Prepared prepared = prepare(samples.tested, options.fit, workers);
    double variance_ratio = 1.0;
    for (Index which = 0; which < samples.count(); ++which) {
      const double own = contrasts_.emplace_back(samples, prepared.sample, which, options, workers)
                             .facts()
                             .variance_ratio;
      if (std::abs(own - 1.0) > std::abs(variance_ratio - 1.0)) variance_ratio = own;
    }
    for (std::size_t which = 0; which < contrasts_.size(); ++which) {
      contrasts_[which].get_ready(variance_ratio, clusters_of_class(first_.clusters, which),
                                  workers);
    }
  }

  [[nodiscard]] TaskResult run(std::size_t task, Workers& workers) const {
    TaskResult result = task == 0 ? first_ : TaskResult{};
    result.task = task;
    for (const ContrastTest& contrast : contrasts_) {
      const std::vector<double> own =
          task == 0 ? to_numbers(contrast.observe(workers)) : contrast.best_scores(task, workers);
      if (task == 0 || result.values.empty()) {
        result.values.insert(result.values.end(), own.begin(), own.end());
      } else {
        result.values = to_std(view(result.values).cwiseMax(view(own)));
      }
    }
    result.indices.resize(result.values.size());
    std::iota(result.indices.begin(), result.indices.end(), 0);
    return result;
  }

 private:
  TaskResult first_;
  std::deque<ContrastTest> contrasts_;
};

}  // namespace

std::size_t count_tasks(const Cohort& cohort, const TestOptions& options) {
  static_cast<void>(test_samples(cohort, options));
  return tasks_of_test(options);
}

TaskResult run_task(const Cohort& cohort, const TestOptions& options, std::size_t task) {
  return run_single_task(cohort, options, task);
}

void run_tasks(const Cohort& cohort, const TestOptions& options, std::span<const std::size_t> tasks,
               const TaskSink& sink) {
  const TestSamples samples = test_samples(cohort, options);
  if (tasks.empty()) return;
  std::unique_ptr<TestPlan> plan;
  {
    Workers workers(options.fit.threads, options.fit.progress);
    workers.begin_stage("preparing", 0.0, 1.0);
    // Inside a task, the fit of a split leaves the progress alone.
    workers.for_each(
        1, [&](std::size_t) { plan = std::make_unique<TestPlan>(samples, options, workers); });
  }
  const TaskList list{tasks_of_test(options),
                      [&](std::size_t task, Workers& workers) { return plan->run(task, workers); },
                      [](std::size_t task) {
                        return task == 0 ? "the analysis of the data"
                                         : message("batch ", task, " of permutations");
                      }};
  run_listed(list, tasks, options.fit, sink);
}

SubnetworkTest test_subnetworks(const Cohort& cohort, const TestOptions& options) {
  return summarize(cohort, options, run_every_task(cohort, options));
}

}  // namespace spinnerfit
