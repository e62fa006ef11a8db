#include "analysis/evaluation_plan.hpp"

#include "analysis/task_list.hpp"
#include "analysis/task_options.hpp"
#include "model/message.hpp"

namespace spinnerfit {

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
