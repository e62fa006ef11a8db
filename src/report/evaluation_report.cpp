#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "families/family.hpp"
#include "report/drawing/histogram.hpp"
#include "report/drawing/method_style.hpp"
#include "report/drawing/text.hpp"
#include "report/fit_figures.hpp"
#include "report/methods_text.hpp"
#include "report/outcome_figures.hpp"
#include "report/run_reports.hpp"
#include "report/run_text.hpp"

namespace spinnerfit::report {
namespace {

std::string metric_title(const std::string& metric) {
  static const std::map<std::string, std::string> titles{{"r2", "R²"},
                                                         {"correlation", "Correlation"},
                                                         {"mae", "Mean absolute error"},
                                                         {"auc", "AUC"},
                                                         {"balanced_accuracy", "Balanced accuracy"},
                                                         {"log_loss", "Log loss"},
                                                         {"concordance", "Concordance"},
                                                         {"deviance", "Mean deviance"}};
  return titles.at(metric);
}

std::string title_of(const MethodEvaluation& method) {
  return MethodStyle::of(method.method).title;
}

/// To the decimals that give a metric's scores three digits, so that its column lines up.
std::string with_bounds(const Estimate& estimate, const Evaluation& evaluation,
                        const std::string& metric) {
  double scale = 0.5;
  for (const MetricScore& baseline : evaluation.methods.front().scores) {
    if (baseline.metric == metric && (metric == "mae" || metric == "deviance")) {
      scale = baseline.score.value;
    }
  }
  const auto shown = [&](double value) { return to_digits_of(value, scale); };
  if (std::isnan(estimate.lower)) return shown(estimate.value);
  return fmt::format("{} ({} to {})", shown(estimate.value), shown(estimate.lower),
                     shown(estimate.upper));
}

/// A table with a column for each metric, after the columns that are given.
Table by_metric(std::string caption, std::vector<Column> columns, const Evaluation& evaluation) {
  for (const MetricScore& entry : evaluation.methods.front().scores) {
    columns.push_back({metric_title(entry.metric), true});
  }
  return {std::move(caption), std::move(columns)};
}

template <typename Describe>
void add_metric_row(Table& table, std::vector<std::string> row, const MethodEvaluation& method,
                    Describe describe) {
  for (const MetricScore& entry : method.scores) row.push_back(describe(entry));
  table.rows.push_back(std::move(row));
}

void draw_score_panel(Svg& svg, const Box& area, const Evaluation& evaluation, std::size_t metric) {
  std::vector<double> extent;
  for (const MethodEvaluation& method : evaluation.methods) {
    const Estimate& score = method.scores[metric].score;
    extent.insert(extent.end(), {score.value, score.lower, score.upper});
  }
  const MetricScore& baseline = evaluation.methods.front().scores[metric];
  const Range range = Range::spanning(extent).padded(0.08);
  const auto rows = static_cast<double>(evaluation.methods.size());
  const Plot plot{area,
                  {metric_title(baseline.metric), range, round_ticks(range, 4)},
                  {"", {rows - 0.5, -0.5}, {}}};
  plot.draw_axes(svg);
  for (std::size_t k = 0; k < evaluation.methods.size(); ++k) {
    const MethodStyle style = MethodStyle::of(evaluation.methods[k].method);
    const Estimate& score = evaluation.methods[k].scores[metric].score;
    const auto row = static_cast<double>(k);
    if (metric == 0) {
      svg.text({area.x - 8, plot.at(0, row).y}, style.title, {.anchor = Anchor::end});
    }
    if (!std::isfinite(score.value)) continue;
    if (k == 0) {
      svg.line({plot.at(score.value, -0.5), plot.at(score.value, rows - 0.5)},
               {.stroke = muted_ink, .width = 0.8, .dashed = true});
    }
    if (std::isfinite(score.lower)) {
      svg.line({plot.at(score.lower, row), plot.at(score.upper, row)},
               {.stroke = style.colour, .width = 1.6});
    }
    style.draw_marker(svg, plot.at(score.value, row),
                      style.title + ": " + with_bounds(score, evaluation, baseline.metric));
  }
}

Figure scores_figure(const Evaluation& evaluation) {
  const std::size_t metrics = evaluation.methods.front().scores.size();
  Box area{120, 10, 210, 28.0 * static_cast<double>(evaluation.methods.size())};
  constexpr double pitch = 240;
  Svg svg(area.x + pitch * static_cast<double>(metrics), area.bottom() + Plot::bottom_margin,
          "Each method's held-out scores");
  for (std::size_t metric = 0; metric < metrics; ++metric, area.x += pitch) {
    draw_score_panel(svg, area, evaluation, metric);
  }
  return {"scores", svg.finish(), "Held-out scores",
          "Bars are 95% intervals. The dashed line is the score without the matrices."};
}

Figure permutations_figure(const Evaluation& evaluation) {
  const std::size_t panels = evaluation.methods.size() - 1;
  const std::size_t across = std::min<std::size_t>(panels, 2);
  const std::size_t down = (panels + across - 1) / across;
  constexpr Point pitch{410, 230};
  Svg svg(pitch.x * static_cast<double>(across), pitch.y * static_cast<double>(down),
          "The observed gain among those of the permutations");
  std::vector<double> extent{0.0};
  for (const MethodEvaluation& method : std::span(evaluation.methods).subspan(1)) {
    const MetricScore& entry = method.scores.front();
    extent.insert(extent.end(), entry.permuted.begin(), entry.permuted.end());
    extent.push_back(entry.differences.front().value);
  }
  for (std::size_t k = 0; k < panels; ++k) {
    const MethodEvaluation& method = evaluation.methods[k + 1];
    const MetricScore& entry = method.scores.front();
    const double observed = entry.differences.front().value;
    const std::size_t row = k / across;
    const Box area{Plot::left_margin + pitch.x * static_cast<double>(k % across),
                   28 + pitch.y * static_cast<double>(row), 310, 150};
    const Plot plot =
        draw_histogram(svg, area,
                       Axis::linear(metric_title(entry.metric) + ", less that without the matrices",
                                    Range::spanning(extent).padded()),
                       entry.permuted, 30, "permutation");
    svg.text({area.x, area.y - 14},
             fmt::format("{}: p = {}", title_of(method), number(entry.p_value.value_or(1.0), 2)),
             {.size = 12, .bold = true});
    if (!std::isfinite(observed)) continue;
    svg.line({plot.at(observed, 0), plot.at(observed, plot.y.range.high)},
             {.stroke = ink, .width = 2}, "Observed: " + number(observed));
  }
  return {"permutations", svg.finish(), "The permutation test",
          "Bars count the permutations, and the line marks the data."};
}

/// Of the main score, between every two methods but the baseline.
Figure differences_figure(const Evaluation& evaluation) {
  const std::vector<MethodEvaluation>& methods = evaluation.methods;
  const std::string& metric = methods.front().scores.front().metric;
  std::vector<std::pair<std::string, Estimate>> rows;
  std::vector<double> extent{0.0};
  double margin = 0.0;
  for (std::size_t other = 1; other < methods.size(); ++other) {
    for (std::size_t k = other + 1; k < methods.size(); ++k) {
      const Estimate& gain = methods[k].scores.front().differences[other];
      rows.emplace_back(title_of(methods[k]) + " − " + title_of(methods[other]), gain);
      extent.insert(extent.end(), {gain.value, gain.lower, gain.upper});
      margin = std::max(margin, text_width(rows.back().first, 11) + 12);
    }
  }
  const auto count = static_cast<double>(rows.size());
  const Plot plot{
      {margin, 10, 380, 22 * count + 12},
      Axis::linear("Difference: " + metric_title(metric), Range::spanning(extent).padded(0.08)),
      {"", {count - 0.3, -0.7}, {}}};
  Svg svg(plot.area.right() + 24, plot.area.bottom() + Plot::bottom_margin,
          "The difference between every two methods");
  plot.draw_axes(svg);
  svg.line({plot.at(0, plot.y.range.low), plot.at(0, plot.y.range.high)},
           {.stroke = muted_ink, .width = 0.8, .dashed = true});
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const auto& [label, gain] = rows[k];
    const auto row = static_cast<double>(k);
    svg.text({margin - 8, plot.at(0, row).y}, label, {.anchor = Anchor::end});
    if (!std::isfinite(gain.value)) continue;
    if (std::isfinite(gain.lower)) {
      svg.line({plot.at(gain.lower, row), plot.at(gain.upper, row)}, {.stroke = ink, .width = 1.4});
    }
    const bool clear = gain.lower > 0.0 || gain.upper < 0.0;
    svg.circle(plot.at(gain.value, row), 3.6, {.fill = clear ? ink : paper_white, .stroke = ink},
               label + ": " + with_bounds(gain, evaluation, metric));
  }
  return {"differences", svg.finish(), "Paired differences between methods",
          "Bars are 95% intervals, and a dot is filled if its interval leaves out zero."};
}

void add_scores(Page& page, const Evaluation& evaluation) {
  page.section("Scores");
  page.paragraph(
      "No subject took part in scaling, tuning or fitting the model that predicts it. The "
      "intervals show how the scores vary with the held-out subjects; they leave out how the "
      "models would vary with other training subjects, so they are no test of significance.");
  page.figure(scores_figure(evaluation));
  Table scores = by_metric("Held-out scores, with 95% intervals.", {{"Method"}}, evaluation);
  for (const MethodEvaluation& method : evaluation.methods) {
    add_metric_row(scores, {title_of(method)}, method, [&](const MetricScore& entry) {
      return with_bounds(entry.score, evaluation, entry.metric);
    });
  }
  page.table(scores);
}

void add_comparisons(Page& page, const Evaluation& evaluation) {
  page.section("Comparisons");
  if (evaluation.methods.size() > 2) {
    page.paragraph(
        "Methods that are scored on the same subjects err together, so two intervals of scores "
        "can overlap though one method is clearly ahead. Judge by the interval of the difference.");
    page.figure(differences_figure(evaluation));
  }
  Table differences = by_metric("Paired differences: the method's score less the reference's.",
                                {{"Method"}, {"Reference"}}, evaluation);
  const std::vector<MethodEvaluation>& methods = evaluation.methods;
  for (std::size_t other = 0; other < methods.size(); ++other) {
    for (std::size_t k = other + 1; k < methods.size(); ++k) {
      add_metric_row(differences, {title_of(methods[k]), title_of(methods[other])}, methods[k],
                     [&](const MetricScore& entry) {
                       return with_bounds(entry.differences[other], evaluation, entry.metric);
                     });
    }
  }
  page.table(differences);
}

void add_permutation_test(Page& page, const Evaluation& evaluation, int permutations) {
  page.section("Permutation test");
  if (permutations == 0) {
    page.paragraph(
        "None was run. --permutations tests whether the matrices add to the covariates.");
    return;
  }
  page.paragraph(fmt::format(
      "A small p-value says that the matrices tell something about the outcome that the covariates "
      "do not. The least possible here is {}. None is adjusted for the number of methods and "
      "scores, so choose the one to report beforehand.",
      number(1.0 / (permutations + 1.0), 2)));
  page.figure(permutations_figure(evaluation));
  Table table = by_metric("P-values.", {{"Method"}}, evaluation);
  for (const MethodEvaluation& method : std::span(evaluation.methods).subspan(1)) {
    add_metric_row(table, {title_of(method)}, method,
                   [](const MetricScore& entry) { return number(entry.p_value.value_or(1.0), 2); });
  }
  page.table(table);
}

void add_held_out(Page& page, const io::Dataset& dataset, Family family,
                  const Evaluation& evaluation) {
  page.section("Predictions");
  if (rules_of(family).outcome_kind() == OutcomeKind::classes) {
    for (Figure figure :
         {roc_figure(dataset, evaluation), calibration_figure(dataset, evaluation)}) {
      if (evaluation.folds.size() > 1) figure.caption += " This is the first repeat.";
      page.figure(std::move(figure));
    }
  }
  Table fits{"The fits to the outer training sets.",
             {{"Method"}, {"Fits", true}, {"Empty", true}, {"Non-zero edges", true}}};
  for (const MethodEvaluation& method : std::span(evaluation.methods).subspan(1)) {
    const auto first = method.predictions.row(0);
    Figure figure =
        held_out_figure(dataset, family, {first.begin(), first.end()}, title_of(method));
    figure.name += "_" + method.method;
    figure.title += ": " + title_of(method);
    if (evaluation.folds.size() > 1) figure.caption += " This is the first repeat.";
    page.figure(std::move(figure));

    std::vector<std::size_t> edges;
    for (const TaskFit& fit : method.fits) edges.push_back(fit.n_edges);
    std::sort(edges.begin(), edges.end());
    fits.rows.push_back({title_of(method), std::to_string(edges.size()),
                         std::to_string(std::count(edges.begin(), edges.end(), 0U)),
                         edges.front() == edges.back()
                             ? std::to_string(edges.front())
                             : fmt::format("{} to {}", edges.front(), edges.back())});
  }
  page.table(fits);
}

}  // namespace

std::vector<Document> run_report(const StoredCohort& stored, const EvaluationOptions& options,
                                 const Evaluation& evaluation) {
  const io::Dataset& dataset = stored.dataset;
  Page page("Held-out prediction of " + dataset.outcome_name,
            subtitle_of(dataset, options.fit.family));
  const std::size_t folds = evaluation.methods.back().fits.size() / evaluation.folds.size();
  page.facts(
      {{"Outer folds", std::to_string(folds)},
       {"Repeats", std::to_string(options.repeats)},
       {"Permutations", std::to_string(evaluation.methods.back().scores.front().permuted.size())},
       {"Status", evaluation.status == Status::converged ? "Converged" : "Not converged"}});
  page.warnings(evaluation.warnings);
  add_scores(page, evaluation);
  add_permutation_test(page, evaluation, options.permutations);
  add_comparisons(page, evaluation);
  add_held_out(page, dataset, options.fit.family, evaluation);
  page.section("Methods");
  page.paragraph(run_paragraph(stored, options, evaluation));
  page.paragraph(spinner_citation);
  return std::move(page).finish();
}

}  // namespace spinnerfit::report
