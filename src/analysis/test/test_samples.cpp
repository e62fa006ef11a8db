// Which subjects a test uses, and whether they can be tested.
#include <algorithm>
#include <array>
#include <cmath>

#include "analysis/test/edges/adjustment.hpp"
#include "analysis/test/test_options.hpp"
#include "cohort/message.hpp"
#include "families/family.hpp"
#include "families/likelihood.hpp"
#include "model/options/checks.hpp"
#include "model/training/baseline.hpp"
#include "run/task_list.hpp"

namespace spinnerfit {
namespace {

void check_cohort_for_test(const Cohort& cohort, const TestOptions& options) {
  if (!cohort.also.empty()) {
    throw InputError("a test takes one set of matrices; leave out also, and test each set in turn");
  }
  // The edges are regressed on the outcome, so covariates that separate the classes do no harm.
  const FamilyRules& rules = rules_of(options.fit.family);
  Options plain;
  if (rules.has_times()) plain.family = options.fit.family;
  check_for_fit(cohort, options.split ? options.fit : plain);
  for (std::size_t i = 0; i < cohort.size(); ++i) {
    if (rules.allows(cohort.outcome[i])) continue;
    throw InputError(message("the outcome of subject ", i + 1, " is ", cohort.outcome[i],
                             ", but it must be ", rules.words().outcome_rule));
  }
  const Sample all(cohort);
  const std::string lack =
      rules.lack(all.with_positive_weight(), rules.predictors(all), cohort.class_names);
  if (!lack.empty()) throw InputError(lack);
  if (!cohort.blocks.empty() && cohort.blocks.size() != cohort.size()) {
    throw InputError(message("there are ", cohort.size(), " matrices, but ", cohort.blocks.size(),
                             " block labels"));
  }
  if (!rules.is_least_squares() && !view(cohort.offset).isZero(0.0)) {
    throw InputError(
        "a test takes an offset only for the gaussian family; make it a covariate instead");
  }
}

/// Whole groups go to one side. Those of each class, and mixed ones, are drawn apart.
/// Blocks of a few subjects, such as pairs, also stay whole.
TestSamples split_sample(const Sample& sample, const TestOptions& options) {
  std::vector<std::vector<Index>> units = members_by_group(sample.groups);
  if (!sample.source->blocks.empty() && sample.source->groups.empty()) {
    std::vector<int> labels;
    for (const Index row : sample.rows) labels.push_back(sample.source->blocks[row]);
    std::vector<std::vector<Index>> blocks = members_by_group(labels);
    if (std::ssize(blocks) * 10 > sample.size()) units = std::move(blocks);
  }
  std::vector<std::vector<std::vector<Index>>> kinds =
      groups_by_kind(sample, units, options.fit.family);
  Random random = random_for(options.fit.seed, Draw::outer_folds, 0);
  std::array<std::vector<Index>, 2> sides;
  for (std::vector<std::vector<Index>>& kind : kinds) {
    random.shuffle(kind);
    const Index fitted =
        std::lround(options.split.value_or(0.0) * static_cast<double>(kind.size()));
    for (Index k = 0; k < std::ssize(kind); ++k) {
      std::vector<Index>& side = sides[k < fitted ? 0 : 1];
      side.insert(side.end(), kind[k].begin(), kind[k].end());
    }
  }
  for (std::vector<Index>& side : sides) std::sort(side.begin(), side.end());
  if (sides[0].size() < 4 || sides[1].size() < 4) {
    throw InputError(message("the split leaves ", sides[0].size(), " subjects to fit and ",
                             sides[1].size(), " to test, but each needs at least 4"));
  }
  return {sample.subset(sides[1]), sample.subset(sides[0])};
}

void check_testable(const TestSamples& samples, const TestOptions& options) {
  const Sample& sample = samples.tested;
  if (sample.weights.minCoeff() != sample.weights.maxCoeff()) {
    throw InputError(
        "a test cannot use case weights, other than 0 to leave a subject out, since subjects of "
        "unequal weight are not exchangeable");
  }
  const Adjustment adjustment(nuisance_of(sample));
  const Index free = adjustment.degrees_of_freedom();
  const bool blocks = !sample.source->blocks.empty();
  for (const auto& outcome : samples.contrasts.colwise()) {
    if (!adjustment.contrast(outcome).isZero(0.0)) continue;
    throw InputError(blocks ? "the outcome does not vary within blocks, given the covariates; to "
                              "permute them whole, give them as groups"
                            : "the outcome does not vary, given the covariates");
  }
  if (free < 2) {
    throw InputError(message("there are too few subjects (", sample.size(), ") to test with ",
                             adjustment.rank() - 1, " covariates", blocks ? " and blocks" : ""));
  }
  const Index most = std::min(free - 2, static_cast<Index>(sample.layout().edges()) - 1);
  if (options.factors.value_or(0) > most) {
    throw InputError(message("factors is ", options.factors.value_or(0),
                             ", but these subjects and edges allow at most ", most));
  }
}

}  // namespace

TestSamples test_samples(const Cohort& cohort, const TestOptions& options) {
  check_test_options(options, cohort.layout);
  check_cohort_for_test(cohort, options);
  TestSamples samples{Sample(cohort).with_positive_weight(), std::nullopt};
  if (options.split) samples = split_sample(samples.tested, options);
  samples.tested.outcome -= samples.tested.offset;
  samples.tested.offset.setZero();
  const FamilyRules& rules = rules_of(options.fit.family);
  const Index predictors = rules.predictors(Sample(cohort));
  if (rules.has_times() || predictors > 1) {
    const std::string lack = rules.lack(samples.tested, predictors, cohort.class_names);
    if (!lack.empty()) throw InputError("among those who are tested, " + lack);
  }
  if (rules.has_times()) {
    // Martingale residuals, whose correlation with an edge is its score in Cox's model.
    Vector residuals;
    Curvature curvature;
    rules.likelihood(samples.tested, 1)
        ->derivatives(baseline_predictor(samples.tested, samples.tested, options.fit), residuals,
                      curvature);
    samples.tested.outcome = residuals.cwiseQuotient(samples.tested.weights);
  }
  const Vector targets = rules.has_times()
                             ? samples.tested.outcome
                             : rules.likelihood(samples.tested, predictors)->targets();
  samples.contrasts = targets.reshaped(samples.tested.size(), predictors);
  check_testable(samples, options);
  return samples;
}

}  // namespace spinnerfit
