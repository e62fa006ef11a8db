#include "cli/fit_summary.hpp"
#include <fmt/core.h>
#include <algorithm>
#include "cohort/names.hpp"
#include "families/family.hpp"
#include "model/diagnostics/fit_warnings.hpp"
#include "model/methods/method.hpp"
#include "model/predict/fit_parts.hpp"
#include "prepare/connectivity_form.hpp"
#include "report/methods_text.hpp"
#include "report/tuning_figures.hpp"
#include "store/fit_tables.hpp"

namespace spinnerfit::cli {
namespace {

void print_labelled(Console& console, std::string_view label, const std::string& text) {
  console.print(fmt::format("{:<11}{}", label, text));
}

std::string form_in_words(Connectivity connectivity, double shrinkage) {
  if (connectivity == Connectivity::given) return "as given";
  return fmt::format("{}, shrinkage {:.3g}", name_of(connectivity), shrinkage);
}

void print_held_out(const Options& options, const Fit& fit, Console& console) {
  const std::string_view deviance = rules_of(options.family).words().deviance;
  const std::string_view measure = options.measure == Measure::auc ? "1 - AUC" : deviance;
  for (std::size_t k = 0; k < fit.members.size(); ++k) {
    const StackMember& member = fit.members[k];
    print_labelled(
        console, fmt::format("Member {}", k + 1),
        fmt::format("weight {:.2f}, {} {:.4g}: {}, {}{}{}", member.weight, measure, member.error,
                    name_of(member.method), member.matrices, member.matrices.empty() ? "" : ", ",
                    form_in_words(member.connectivity, member.shrinkage)));
  }
  if (fit.members.empty()) {
    const Cell& cell = fit.tuning->cells.at(fit.tuning->chosen);
    const std::size_t cells = report::candidates_tried(*fit.tuning);
    print_labelled(
        console, "Held out",
        fmt::format("{} {:.4g}, standard error {:.2g}{}", measure, cell.error, cell.standard_error,
                    cells > 1 ? fmt::format(" (chosen from {}, so optimistic)", cells) : ""));
  }
  const HeldOutGain& gain = *fit.gain;
  if (!(gain.baseline > 0.0)) return;
  const double percent = 100.0 / gain.baseline;
  print_labelled(console, "Gain",
                 fmt::format("{:.1f}% of the {} without matrices, standard error {:.1f}%",
                             percent * gain.value, deviance, percent * gain.standard_error));
  if (fit.background.empty() || !fit.members.empty()) return;
  print_labelled(
      console, "",
      fmt::format("{:.1f}% by the structured part alone, {:.1f}% by the background alone",
                  percent * gain.structured, percent * gain.background));
}

}  // namespace

void print_fit(const io::Dataset& dataset, const Options& options, const Fit& fit,
               Console& console) {
  const auto line = [&](std::string_view label, const std::string& text) {
    print_labelled(console, label, text);
  };
  const Layout& layout = dataset.cohort.layout;
  line("Cohort", fmt::format("{} subjects, {} x {} matrices, joined {}", dataset.cohort.size(),
                             layout.rows(), layout.cols(), dataset.matching));
  line("Model", fmt::format("{}, {}, for {}{}", name_of(options.method), name_of(options.family),
                            dataset.outcome_name, report::outcome_details(dataset)));
  if (options.connectivity != Connectivity::given && fit.members.empty()) {
    line("Matrices", form_in_words(options.connectivity, form_of(fit.model.steps).shrinkage));
  }
  if (rules_of(options.method).has_penalty()) {
    const Penalties& chosen = fit.penalties;
    const std::string ridge = has_ridge_penalty(options) || chosen.ridge > 0.0
                                  ? fmt::format(", ridge {:.6g}", chosen.ridge)
                                  : "";
    line("Penalties", fmt::format("nuclear {:.6g}, l1 {:.6g}{}", chosen.nuclear, chosen.l1, ridge));
    line("Solver", fmt::format("{} after {} iterations, relative gap {:.1e}",
                               fit.status == Status::converged ? "converged" : "NOT converged",
                               fit.iterations, fit.relative_gap));
  }
  if (fit.cpm_threshold > 0.0) line("Threshold", fmt::format("p < {}", fit.cpm_threshold));
  if (fit.tuning) print_held_out(options, fit, console);
  line("Estimate", fmt::format("rank {}, {} of {} edges{}", fit.rank, fit.n_edges, layout.edges(),
                               fit.background.empty() ? "" : ", beside a background"));
}

namespace {

void print_some_clusters(const io::Dataset& dataset, const std::vector<Cluster>& clusters,
                         Console& console) {
  constexpr std::size_t most = 5;
  const Layout& layout = dataset.cohort.layout;
  for (std::size_t i = 0; i < std::min(most, clusters.size()); ++i) {
    const std::vector<std::size_t>& members = clusters[i].members;
    std::string names;
    for (std::size_t j = 0; j < std::min(most, members.size()); ++j) {
      if (j > 0) names += ", ";
      if (!layout.is_symmetric()) names += members[j] < layout.rows() ? "row " : "column ";
      names += io::member_region(dataset, members[j]).name;
    }
    console.print(fmt::format("Cluster {}  {}, {} regions: {}{}", i + 1,
                              clusters[i].sign > 0 ? "positive" : "negative", members.size(), names,
                              members.size() > most ? ", ..." : ""));
  }
  if (clusters.size() > most) {
    console.print(
        fmt::format("{:11}and {}", "", io::counted(clusters.size() - most, "more cluster")));
  }
}

}  // namespace

void print_clusters(const io::Dataset& dataset, const Fit& fit,
                    const std::vector<Cluster>& clusters, Console& console) {
  if (const auto finding = noise_finding(fit)) print_labelled(console, "Caution", *finding);
  if (dataset.classes().empty()) return print_some_clusters(dataset, clusters, console);
  for (std::size_t which = 0; which < dataset.classes().size(); ++which) {
    const Fit part = class_part(fit, which);
    print_labelled(console, "Class",
                   fmt::format("{}: rank {}, {}", dataset.classes()[which], part.rank,
                               io::counted(part.n_edges, "edge")));
    print_some_clusters(dataset, clusters_of_class(clusters, which), console);
  }
}

}  // namespace spinnerfit::cli
