#include "report/methods_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "cohort/coding.hpp"
#include "cohort/edge_rows.hpp"
#include "families/family.hpp"
#include "model/methods/method.hpp"
#include "prepare/connectivity_form.hpp"
#include "report/drawing/text.hpp"
#include "report/fit_tables.hpp"
#include "report/tuning_figures.hpp"

namespace spinnerfit::report {
namespace {

std::string estimator_sentences(const Options& options, const Fit& fit) {
  const MethodRules& method = rules_of(options.method);
  std::string text = fmt::format("The estimator {}", method.estimator);
  if (!fit.adaptive_weights.empty()) {
    text += "; the L1 weights were derived from earlier estimates";
  } else if (method.reweight != nullptr) {
    text += "; reweighting was not chosen, so the estimate is that of plain SpINNEr";
  }
  text += ". ";
  if (!fit.background.empty()) {
    text +=
        "The coefficients were the sum of a structured matrix under these penalties and a diffuse "
        "background under a ridge penalty. ";
  }
  if (!fit.members.empty()) {
    text += fmt::format(
        "The predictions of {} were combined with non-negative weights, which were fitted to their "
        "held-out predictions. What follows describes the first. ",
        counted(fit.members.size(), "fit"));
  }
  return text;
}

/// For a form that the method chose itself.
std::string first_form_sentence(const Options& options, const Fit& fit) {
  if (fit.members.empty() || fit.members.front().connectivity == options.connectivity) return "";
  return fmt::format(
      "Its matrices were shrunk by {} towards the identity and projected into the tangent space "
      "(Varoquaux et al., 2010) at the arithmetic mean of the training subjects. ",
      number(fit.members.front().shrinkage));
}

std::string connectivity_sentence(const Cohort& cohort, const Options& options,
                                  std::string_view subjects) {
  if (options.connectivity == Connectivity::given) return "";
  const char* mean = options.reference == Reference::geometric ? "geometric" : "log-Euclidean";
  return fmt::format(
      "Each matrix was shrunk by {} towards the identity and {}. ",
      number(options.shrinkage.value_or(default_shrinkage(cohort.layout, options.connectivity))),
      options.connectivity == Connectivity::partial
          ? "turned into partial correlations"
          : fmt::format("projected into the tangent space (Varoquaux et al., 2010) at the {} mean "
                        "of the {}",
                        mean, subjects));
}

std::string folds_phrase(const Cohort& cohort, const Options& options, const Tuning& tuning) {
  const std::size_t count = std::set<int>(tuning.folds.begin(), tuning.folds.end()).size();
  std::string folds = "given folds";
  if (cohort.folds.empty()) {
    folds = fmt::format("random folds, seed {}", options.seed);
    const std::string_view strata = rules_of(options.family).words().stratification;
    if (!strata.empty()) folds += fmt::format(", {}", strata);
    if (!cohort.groups.empty()) folds += ", each group of subjects kept in one fold";
  }
  return fmt::format("{}-fold cross-validation ({})", count, folds);
}

std::string tuning_sentences(const Cohort& cohort, const Options& options, const Fit& fit) {
  std::string text;
  std::vector<std::string> chosen;
  for (const NamedPenalty& penalty : penalties_of(options, fit)) {
    if (penalty.fixed) {
      text +=
          fmt::format("The {} penalty was fixed at {}. ", penalty.name, number(penalty.value, 6));
    } else {
      chosen.push_back(fmt::format("the {} penalty ({})", penalty.name, number(penalty.value, 4)));
    }
  }
  if (options.cpm_threshold.size() > 1) {
    chosen.push_back(fmt::format("the threshold (p < {})", number(fit.cpm_threshold)));
  } else if (fit.cpm_threshold > 0.0) {
    text += fmt::format("The threshold was p < {}. ", number(fit.cpm_threshold));
  }
  if (!fit.tuning) return text;
  const Tuning& tuning = *fit.tuning;
  const bool reweights =
      rules_of(options.method).reweight != nullptr || tuning.cells.back().rounds > 0;
  if (reweights) {
    chosen.push_back(fmt::format("the number of rounds of reweighting ({})",
                                 tuning.cells[tuning.chosen].rounds));
  }
  const std::string folds = folds_phrase(cohort, options, tuning);
  if (chosen.empty()) return text + "Held-out predictions came from " + folds + ". ";
  text += fmt::format("We chose {} from {} by {}, taking the {} held-out {}. ", listed(chosen),
                      counted(candidates_tried(tuning), "candidate"), folds,
                      options.rule == Rule::minimum
                          ? "one with the least"
                          : "most penalised one within a standard error of the least",
                      measure_name(options));
  if (reweights) {
    text +=
        "The reweighting was repeated inside each training fold, and was kept only if it lowered "
        "the held-out deviance by more than a paired standard error. ";
  }
  return text;
}

std::string certificate_sentences(const Options& options, const Fit& fit) {
  const bool converged = fit.status == Status::converged;
  if (!rules_of(options.method).has_penalty())
    return converged ? "" : "The regression did not converge. ";
  std::string text = fmt::format(
      "The final fit to all subjects{} {} a relative duality gap of {} (tolerance {}). ",
      options.solver == Solver::paper ? ", by the published ADMM algorithm," : "",
      converged ? "reached" : "did not converge: it stopped at", number(fit.relative_gap, 2),
      number(options.tolerance));
  if (!fit.adaptive_weights.empty()) {
    text +=
        "The adaptive procedure as a whole is not convex, so this certificate covers only its last "
        "weighted problem. ";
  }
  return text;
}

}  // namespace

std::string outcome_details(const io::Dataset& dataset) {
  const Cohort& cohort = dataset.cohort;
  if (!dataset.positive_class.empty())
    return fmt::format(" ({} against {})", dataset.positive_class, dataset.negative_class);
  if (!cohort.events.empty()) {
    const io::Recipe& recipe = dataset.recipe;
    return fmt::format(
        " ({}, where {} is {}{})", counted(std::ranges::count(cohort.events, 1.0), "event"),
        recipe.event_column, recipe.event_label,
        recipe.strata_column.empty() ? "" : "; stratified by " + recipe.strata_column);
  }
  std::vector<std::string> classes;
  for (const std::string& name : dataset.classes())
    classes.push_back(fmt::format(
        "{} {}", std::ranges::count(cohort.outcome, static_cast<double>(classes.size())),
        io::number_of(name) ? "of class " + name : name));
  return classes.empty() ? "" : " (" + listed(classes) + ")";
}

std::string subtitle_of(const io::Dataset& dataset, Family family) {
  const Layout& layout = dataset.cohort.layout;
  std::string text = counted(dataset.cohort.size(), "subject") + " · ";
  text += layout.is_symmetric() ? counted(layout.rows(), "region")
                                : fmt::format("{} × {} matrices", layout.rows(), layout.cols());
  const FamilyRules& rules = rules_of(family);
  if (!rules.is_least_squares()) text += fmt::format(" · {}", rules.words().model);
  if (rules.outcome_kind() == OutcomeKind::classes)
    text += " · positive class: " + dataset.positive_class;
  return text;
}

std::string model_sentence(const io::Dataset& dataset, Family family) {
  const Layout& layout = dataset.cohort.layout;
  const FamilyRules& rules = rules_of(family);
  std::string model = fmt::format("a {}", rules.words().model);
  if (!rules.words().link.empty()) model += fmt::format(" {}", rules.words().link);
  if (rules.outcome_kind() == OutcomeKind::classes) {
    model += fmt::format(" of {} against {}", dataset.positive_class, dataset.negative_class);
  }
  const std::string matrices =
      layout.is_symmetric()
          ? fmt::format("symmetric connectivity matrices ({}, {})",
                        counted(layout.rows(), "region"), counted(layout.edges(), "edge"))
          : fmt::format("{} × {} matrices", layout.rows(), layout.cols());
  return fmt::format(
      "We regressed {} on the {} of {} in {}, using spinnerfit {}. ",
      dataset.outcome_name + (dataset.positive_class.empty() ? outcome_details(dataset) : ""),
      matrices, counted(dataset.cohort.size(), "subject"), model, SPINNERFIT_VERSION);
}

std::string step_sentences(const Cohort& cohort, const Options& options,
                           std::string_view subjects) {
  std::string text = connectivity_sentence(cohort, options, subjects);
  if (cohort.sites.empty()) return text;
  return text + fmt::format(
                    "The edges were harmonised between {} by ComBat (Johnson et al., 2007), learnt "
                    "from the {} without the outcome{}. ",
                    counted(std::set<std::string>(cohort.sites.begin(), cohort.sites.end()).size(),
                            "site"),
                    subjects,
                    cohort.covariates.empty() ? "" : " and keeping the covariates' effects");
}

std::string preparation_sentences(const Cohort& cohort, const Options& options) {
  std::string text = step_sentences(cohort, options);
  text += options.standardize ? "Each edge was standardised on the training subjects. "
                              : "Edges were not standardised. ";
  if (EdgeRows(cohort).has_missing()) {
    text += "A missing edge took its mean in the training subjects. ";
  }
  std::vector<std::string> terms = covariate_labels(cohort);
  if (options.intercept && cohort.events.empty()) terms.insert(terms.begin(), "an intercept");
  if (!terms.empty()) text += "The model included " + listed(terms) + ", without penalty. ";
  if (!options.intercept) text += "No intercept was fitted. ";
  if (!cohort.offset.empty()) text += "The linear predictor had a known offset. ";
  if (!cohort.case_weights.empty()) {
    const auto idle = std::count(cohort.case_weights.begin(), cohort.case_weights.end(), 0.0);
    text +=
        idle == 0
            ? "Subjects had case weights. "
            : fmt::format("Subjects had case weights, and {} of weight zero took no part. ", idle);
  }
  if (!options.weights.empty()) text += "The L1 penalty had given weights for each edge. ";
  return text;
}

std::vector<NamedPenalty> penalties_of(const Options& options, const Fit& fit) {
  const MethodRules& method = rules_of(options.method);
  std::vector<NamedPenalty> penalties;
  if (method.nuclear)
    penalties.push_back(
        {"nuclear-norm", fit.penalties.nuclear, options.lambda_nuclear.has_value()});
  if (method.l1) penalties.push_back({"L1", fit.penalties.l1, options.lambda_l1.has_value()});
  if (has_ridge_penalty(options))
    penalties.push_back({"ridge", fit.penalties.ridge, options.lambda_ridge.has_value()});
  return penalties;
}

std::string methods_paragraph(const io::Dataset& dataset, const Options& options, const Fit& fit,
                              bool has_clusters) {
  std::string text =
      model_sentence(dataset, options.family) + estimator_sentences(options, fit) +
      first_form_sentence(options, fit) + preparation_sentences(dataset.cohort, options) +
      tuning_sentences(dataset.cohort, options, fit) + certificate_sentences(options, fit);
  const bool whole = fit.background.empty();
  if (fit.n_edges == 0)
    return text +
           (whole ? "No edge had a non-zero coefficient." : "The structured part was empty.");
  text += fmt::format("The {} had {} and rank {}{}.", whole ? "estimate" : "structured part",
                      counted(fit.n_edges, "non-zero edge"), fit.rank,
                      fit.class_ranks.empty() ? "" : " or less in each class");
  if (has_clusters) {
    text += fmt::format(
        " Response-related clusters (Brzyski et al., 2020) were read from the rotated leading {} "
        "of its positive and of its negative edges.",
        dataset.cohort.layout.is_symmetric() ? "eigenvectors" : "singular vectors");
  }
  return text;
}

}  // namespace spinnerfit::report
