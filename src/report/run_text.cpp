#include "report/run_text.hpp"

#include <fmt/format.h>

#include <set>

#include "analysis/task_options.hpp"
#include "families/family.hpp"
#include "report/drawing/text.hpp"
#include "report/methods_text.hpp"
#include "report/tuning_figures.hpp"

namespace spinnerfit::report {
namespace {

std::string cohort_sentences(const StoredCohort& stored, const Options& options) {
  return model_sentence(stored.dataset, options.family) +
         preparation_sentences(stored.dataset.cohort, options) +
         (stored.has_missing_edges ? "A missing edge took its mean in the training subjects. "
                                   : "");
}

std::string title_with_background(const Options& options) {
  return fmt::format("{}{}", rules_of(options.method).title,
                     options.background ? " with a diffuse background" : "");
}

std::string fixed_penalty_sentences(const Options& options) {
  std::string text;
  for (const auto& [name, value] : {std::pair{"nuclear-norm", options.lambda_nuclear},
                                    {"L1", options.lambda_l1},
                                    {"ridge", options.lambda_ridge}}) {
    if (value) text += fmt::format("The {} penalty was fixed at {}. ", name, number(*value, 6));
  }
  if (options.cpm_threshold.size() == 1)
    text += fmt::format("CPM's threshold was p < {}. ", number(options.cpm_threshold.front()));
  return text;
}

std::string retuning_sentence(const Cohort& cohort, const Options& options, const char* where) {
  const bool few_groups = std::set(cohort.groups.begin(), cohort.groups.end()).size() <
                          2 * static_cast<std::size_t>(options.folds);
  std::string folds = fmt::format(
      "{}{} folds", few_groups && !cohort.groups.empty() ? "up to " : "", options.folds);
  if (!cohort.folds.empty()) folds = "folds that followed the given ones";
  return fmt::format("Tuning was repeated inside each {}, on {}, taking the {} held-out {}. ",
                     where, folds,
                     options.rule == Rule::minimum
                         ? "candidate with the least"
                         : "most penalised candidate within a standard error of the least",
                     measure_name(options));
}

std::string convergence_sentence(Status status, double tolerance) {
  return fmt::format("{} a relative duality gap of {}.",
                     status == Status::converged ? "Every fit reached" : "Some fits did not reach",
                     number(tolerance));
}

std::string permuted_phrase(const Cohort& cohort, const Options& options) {
  const bool keeps_fit = options.draws_version > 1 && !cohort.covariates.empty();
  if (rules_of(options.family).is_least_squares()) {
    return keeps_fit ? "its residuals (the Freedman–Lane scheme), made orthogonal to the "
                       "covariates again and restored to their norm"
                     : "its residuals (the Freedman–Lane scheme)";
  }
  if (cohort.covariates.empty() && cohort.offset.empty()) return "the outcome";
  return std::string("the outcome, within strata of similar expected values under that model") +
         (keeps_fit ? " and balanced so as nearly to keep its coefficients" : "");
}

std::string permutation_sentences(const Cohort& cohort, const EvaluationOptions& options) {
  if (options.permutations == 0) return "";
  return fmt::format(
      "To test whether the matrices improve on that model, we repeated the whole procedure on {} "
      "of {}. {}The statistic was a score's difference from that model's, and p-values were not "
      "adjusted for the number of methods and scores. {}",
      (options.stop_after > 0 ? "up to " : "") + counted(options.permutations, "permutation"),
      permuted_phrase(cohort, options.fit),
      cohort.groups.empty()
          ? ""
          : "Groups of the same size were exchanged as wholes, and their members permuted. ",
      options.stop_after == 0 ? ""
                              : fmt::format("A p-value was settled once {} had done as well as the "
                                            "data (Besag and Clifford, 1991). ",
                                            options.stop_after));
}

}  // namespace

std::string percent(double share) { return number(100.0 * share, 3) + "%"; }

std::string run_paragraph(const StoredCohort& stored, const EvaluationOptions& options,
                          const Evaluation& evaluation) {
  const Cohort& cohort = stored.dataset.cohort;
  std::vector<std::string> titles;
  std::string combinations;
  bool tuned = false;
  for (const Options& method : options_by_method(options)) {
    titles.push_back(title_with_background(method));
    if (const MethodRules& rules = rules_of(method.method); rules.members != nullptr) {
      combinations += fmt::format("The estimator called {} {}. ", rules.title, rules.estimator);
    }
    tuned = tuned || leaves_tuning(method);
  }
  std::string text = cohort_sentences(stored, options.fit);
  text += fmt::format(
      "We evaluated {} by {}-fold cross-validation ({}{}), beside a model without the matrices. ",
      listed(titles), evaluation.methods.back().fits.size() / evaluation.folds.size(),
      cohort.folds.empty() ? fmt::format("random folds, seed {}", options.fit.seed) : "given folds",
      options.repeats > 1 ? fmt::format(", repeated {} times", options.repeats) : "");
  text += combinations + fixed_penalty_sentences(options.fit);
  if (tuned) text += retuning_sentence(cohort, options.fit, "training set");
  if (!cohort.groups.empty()) text += "No fold split a group of subjects. ";
  text += fmt::format(
      "Scores were computed over all held-out predictions{}, with 95% percentile intervals from "
      "1,000 bootstrap samples of the {}, which also gave those of the paired differences. ",
      options.repeats > 1 ? " and averaged over the repeats" : "",
      cohort.groups.empty() ? "subjects" : "groups");
  return text + permutation_sentences(cohort, options) +
         convergence_sentence(evaluation.status, options.tolerance);
}

std::string run_paragraph(const StoredCohort& stored, const StabilityOptions& options,
                          const Stability& stability) {
  const Cohort& cohort = stored.dataset.cohort;
  const bool classes = rules_of(options.fit.family).has_classes();
  std::string text = cohort_sentences(stored, options.fit);
  text +=
      fmt::format("We refitted the model ({}) on {} of {}the {} (seed {}{}). ",
                  title_with_background(options.fit),
                  counted(options.resamples, options.bootstrap ? "bootstrap sample" : "subsample"),
                  options.bootstrap ? "" : percent(options.fraction) + " of ",
                  cohort.groups.empty() ? "subjects" : "groups of subjects", options.fit.seed,
                  classes                 ? ", stratified by class"
                  : cohort.events.empty() ? ""
                                          : ", stratified by event");
  if (const std::string fixed = fixed_penalty_sentences(options.fit); !fixed.empty()) {
    text += fixed + "Fixed penalties were scaled by each resample's share of the cohort. ";
  }
  if (leaves_tuning(options.fit)) text += retuning_sentence(cohort, options.fit, "resample");
  text += fmt::format(
      "A fit selected the edges whose coefficient was at least {} of the largest in size, up to "
      "the strongest {}. A cluster of the fit to all subjects recurred if a resample had one of "
      "the same sign with a Jaccard index of at least 0.5. ",
      percent(options.threshold), selection_limit(cohort.layout, options));
  return text + convergence_sentence(stability.status, options.tolerance);
}

}  // namespace spinnerfit::report
