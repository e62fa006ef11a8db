#include "analysis/task_options.hpp"

#include <algorithm>

#include "cohort/message.hpp"
#include "model/methods/method.hpp"

namespace spinnerfit {
namespace {

void demand(bool holds, const char* field, auto value, const char* rule) {
  if (!holds) throw InputError(message(field, " is ", value, ", but it must be ", rule));
}

/// Each method keeps what concerns its own penalties. What concerns no method's is left with all,
/// for `validate` to refuse.
void share_out_penalties(std::vector<Options>& methods) {
  const auto keep_where = [&](auto owns, auto remove) {
    if (std::none_of(methods.begin(), methods.end(), owns)) return;
    for (Options& options : methods) {
      if (!owns(options)) remove(options);
    }
  };
  const auto has = [](bool MethodRules::*trait) {
    return [trait](const Options& options) { return rules_of(options.method).*trait; };
  };
  keep_where(has(&MethodRules::takes_background),
             [](Options& options) { options.background = false; });
  keep_where(
      [](const Options& options) {
        return options.connectivity != Connectivity::given ||
               rules_of(options.method).members != nullptr;
      },
      [](Options& options) { options.shrinkage.reset(); });
  keep_where(has(&MethodRules::nuclear), [](Options& options) {
    options.lambda_nuclear.reset();
    options.grid_nuclear.clear();
  });
  keep_where(has(&MethodRules::l1), [](Options& options) {
    options.lambda_l1.reset();
    options.grid_l1.clear();
    options.weights = {};
  });
  keep_where(has(&MethodRules::thresholds),
             [](Options& options) { options.cpm_threshold.clear(); });
  keep_where(has_ridge_penalty, [](Options& options) { options.lambda_ridge.reset(); });
}

/// No task shows its grid. A run that began with the full search goes on with it.
Options for_tasks(Options options, double tolerance) {
  options.tolerance = tolerance;
  const bool quick = options.draws_version >= 3 && options.solver == Solver::fast;
  options.search = options.search.value_or(quick ? Search::quick : Search::full);
  validate(options);
  return options;
}

}  // namespace

std::vector<Options> options_by_method(const EvaluationOptions& options) {
  const int outer_folds = options.outer_folds.value_or(2);
  demand(outer_folds >= 2, "outer_folds", outer_folds, "at least 2");
  demand(options.repeats >= 1 && options.repeats <= 1000, "repeats", options.repeats,
         "from 1 to 1000");
  demand(options.permutations >= 0 && options.permutations <= 1'000'000, "permutations",
         options.permutations, "from 0 to 1000000");
  demand(options.stop_after >= 0, "stop_after", options.stop_after, "0 or more");
  if (options.stop_after > 0 && options.permutations == 0)
    throw InputError("stop_after is given, but there are no permutations to stop");
  std::vector<Options> methods(std::max<std::size_t>(options.methods.size(), 1), options.fit);
  for (std::size_t i = 0; i < options.methods.size(); ++i) {
    methods[i].method = options.methods[i];
    if (std::count(options.methods.begin(), options.methods.end(), methods[i].method) > 1) {
      throw InputError(message("the method ", name_of(methods[i].method), " is given twice"));
    }
  }
  share_out_penalties(methods);
  for (Options& method : methods) method = for_tasks(method, options.tolerance);
  return methods;
}

Options whole_cohort_options(const StabilityOptions& options) {
  demand(options.resamples >= 1 && options.resamples <= 1'000'000, "resamples", options.resamples,
         "from 1 to 1000000");
  demand(options.fraction > 0.0 && options.fraction < 1.0, "fraction", options.fraction,
         "above 0 and below 1");
  demand(options.threshold >= 0.0 && options.threshold <= 1.0, "threshold", options.threshold,
         "from 0 to 1");
  demand(options.max_edges != 0U, "max_edges", 0, "at least 1");
  // Refuses unusable options now, and not after the first fit.
  static_cast<void>(find_clusters({}, Shape::symmetric, options.clusters));
  return for_tasks(options.fit, options.tolerance);
}

std::size_t selection_limit(const Layout& layout, const StabilityOptions& options) {
  return options.max_edges.value_or(5 * std::max(layout.rows(), layout.cols()));
}

}  // namespace spinnerfit
