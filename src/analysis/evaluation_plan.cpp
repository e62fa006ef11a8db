#include "analysis/evaluation_plan.hpp"

#include <algorithm>

#include "analysis/task_list.hpp"
#include "model/message.hpp"

namespace spinnerfit {
namespace {

void require_between(std::string_view field, int value, int least, int most) {
  if (value >= least && value <= most) return;
  throw InputError(message(field, " is ", value, ", but it must be from ", least, " to ", most));
}

/// Each method keeps what concerns its own penalties. What concerns no method's is left with all,
/// for `validate` to refuse.
void share_out_penalties(std::vector<Options>& methods) {
  const auto keep_for = [&](std::initializer_list<Method> owners, auto remove) {
    const auto owns = [&](const Options& options) {
      return std::find(owners.begin(), owners.end(), options.method) != owners.end();
    };
    if (std::none_of(methods.begin(), methods.end(), owns)) return;
    for (Options& options : methods) {
      if (!owns(options)) remove(options);
    }
  };
  using enum Method;
  keep_for({spinner, adaptive, nuclear}, [](Options& options) {
    options.lambda_nuclear.reset();
    options.grid_nuclear.clear();
  });
  keep_for({spinner, adaptive, lasso, elastic_net}, [](Options& options) {
    options.lambda_l1.reset();
    options.grid_l1.clear();
    options.weights = {};
  });
  keep_for({ridge, elastic_net}, [](Options& options) { options.lambda_ridge.reset(); });
}

}  // namespace

std::vector<Options> options_by_method(const EvaluationOptions& options) {
  if (options.outer_folds) require_between("outer_folds", *options.outer_folds, 2, 1'000'000);
  require_between("repeats", options.repeats, 1, 1000);
  require_between("permutations", options.permutations, 0, 1'000'000);
  std::vector<Options> methods(std::max<std::size_t>(options.methods.size(), 1), options.fit);
  for (std::size_t i = 0; i < options.methods.size(); ++i) {
    methods[i].method = options.methods[i];
    if (std::count(options.methods.begin(), options.methods.end(), methods[i].method) > 1) {
      throw InputError(message("the method ", name_of(methods[i].method), " is given twice"));
    }
  }
  share_out_penalties(methods);
  for (Options& method : methods) {
    method.tolerance = options.tolerance;
    validate(method);
  }
  return methods;
}

EvaluationPlan::EvaluationPlan(const Cohort& cohort, const EvaluationOptions& options)
    : options_(options),
      methods_(options_by_method(options)),
      observed_(cohort),
      permutations_(observed_, options.fit),
      repeats_(options.repeats) {
  if (repeats_ > 1 && !cohort.folds.empty()) {
    throw InputError(
        message("repeats is ", repeats_, ", but the folds are given, so each would be the same"));
  }
  for (std::size_t repeat = 0; repeat < repeats_; ++repeat) {
    folds_ = outer_folds(observed_, repeat).count;
  }
  constexpr std::size_t most_tasks = 10'000'000;
  if (size() > most_tasks) {
    throw InputError(message("the methods, folds, repeats and permutations make ", size(),
                             " fits, and the limit is ", most_tasks));
  }
}

std::size_t EvaluationPlan::size() const {
  return number({static_cast<std::size_t>(options_.permutations) + 1, 0, 0, 0});
}

std::size_t EvaluationPlan::number(const EvaluationTask& task) const {
  return ((task.permutation * repeats_ + task.repeat) * folds_ + task.fold) * methods_.size() +
         task.method;
}

EvaluationTask EvaluationPlan::task(std::size_t number) const {
  const std::size_t split = number / methods_.size();
  return {split / folds_ / repeats_, split / folds_ % repeats_, split % folds_,
          number % methods_.size()};
}

std::string EvaluationPlan::name(std::size_t number) const {
  const auto [permutation, repeat, fold, method] = task(number);
  return message("the ", name_of(methods_[method].method), " fit without outer fold ", fold + 1,
                 repeats_ > 1 ? message(" of repeat ", repeat + 1) : "",
                 permutation > 0 ? message(" of permutation ", permutation) : "");
}

Sample EvaluationPlan::sample(std::size_t permutation) const {
  if (permutation == 0) return observed_;
  return permutations_.draw(random_for(options_.fit.seed, Draw::permutation, permutation));
}

Folds EvaluationPlan::outer_folds(const Sample& sample, std::size_t repeat) const {
  const Options& fit = options_.fit;
  return make_folds(sample, fit.family, options_.outer_folds.value_or(fit.folds),
                    random_for(fit.seed, Draw::outer_folds, repeat).bits());
}

}  // namespace spinnerfit
