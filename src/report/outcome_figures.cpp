#include "report/outcome_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "analysis/evaluate/curves.hpp"
#include "report/drawing/axes.hpp"
#include "report/drawing/colour.hpp"
#include "report/drawing/method_style.hpp"
#include "report/drawing/text.hpp"
#include "report/fit_figures.hpp"

namespace spinnerfit::report {
namespace {

/// A unit square with its diagonal, and beside it the methods' names. `draw` adds one method.
template <typename Draw>
std::string square_of_methods(const io::Dataset& dataset, const Evaluation& evaluation,
                              const std::string& across, const std::string& up,
                              std::string_view description, Draw draw) {
  const Range unit = Range{0, 1}.padded(0.02);
  const Plot plot{
      {Plot::left_margin, 10, 340, 340}, Axis::linear(across, unit), Axis::linear(up, unit)};
  Svg svg(plot.area.right() + 170, plot.area.bottom() + Plot::bottom_margin, description);
  plot.draw_grid(svg);
  plot.draw_axes(svg);
  svg.line({plot.at(0, 0), plot.at(1, 1)}, {.stroke = muted_ink, .width = 0.8, .dashed = true});
  Point key{plot.area.right() + 26, plot.area.y + 10};
  // Without covariates the baseline predicts the same for all.
  for (const MethodEvaluation& method :
       std::span(evaluation.methods).subspan(dataset.cohort.covariates.empty() ? 1 : 0)) {
    const MethodStyle style = MethodStyle::of(method.method);
    draw(svg, plot, method.predictions.row(0), style);
    svg.line({{key.x - 11, key.y}, {key.x + 11, key.y}}, {.stroke = style.colour, .width = 1.8});
    style.draw_marker(svg, key);
    svg.text({key.x + 17, key.y}, style.title);
    key.y += 20;
  }
  return svg.finish();
}

void draw_survival(Svg& svg, const Plot& plot, const SurvivalCurve& curve,
                   const std::string& colour) {
  // A biobank's curve has more steps than the eye can tell apart.
  const std::size_t stride = 1 + curve.steps.size() / 1000;
  std::vector<Point> points{plot.at(0, 1)};
  for (std::size_t k = (curve.steps.size() - 1) % stride; k < curve.steps.size(); k += stride) {
    const SurvivalCurve::Step& step = curve.steps[k];
    const Point place = plot.at(step.time, step.survival);
    points.insert(points.end(), {{place.x, points.back().y}, place});
    if (step.censored && stride == 1)
      svg.line({{place.x, place.y - 3.5}, {place.x, place.y + 3.5}},
               {.stroke = colour, .width = 0.9});
  }
  svg.line(points, {.stroke = colour, .width = 1.8});
}

}  // namespace

Figure confusion_figure(const io::Dataset& dataset, std::span<const double> probabilities,
                        std::string_view note) {
  const Matrix counts = confusion_matrix(dataset.cohort, probabilities);
  const std::vector<std::string>& classes = dataset.classes();
  const double cell = std::clamp(360.0 / static_cast<double>(classes.size()), 26.0, 72.0);
  const double side = cell * static_cast<double>(classes.size());
  double widest = 0.0;
  for (const std::string& name : classes)
    widest = std::max(widest, std::min(text_width(name, 11), 140.0));
  const bool slanted = widest > cell - 6;
  const Box area{widest + 44, 32, side, side};
  const double below = slanted ? 0.72 * widest + 22 : 26;
  const Box legend{area.x, area.bottom() + below + 52, std::max(side, 200.0), 10};
  Svg svg(std::max(legend.right(), area.x + text_width(note, 11)) + 24, legend.bottom() + 26,
          "Observed against predicted classes");
  svg.text({area.x, 12}, note, {.colour = muted_ink});
  const ColourScale scale = ColourScale::sequential(0, 1);
  for (std::size_t row = 0; row < classes.size(); ++row) {
    const double total = std::accumulate(counts.row(row).begin(), counts.row(row).end(), 0.0);
    const double along = cell * (static_cast<double>(row) + 0.5);
    const std::string name = shortened(classes[row], 11, 140);
    svg.text({area.x - 8, area.y + along}, name, {.anchor = Anchor::end});
    svg.text({area.x + along, area.bottom() + 12}, name,
             {.anchor = slanted ? Anchor::end : Anchor::middle, .angle = slanted ? -45.0 : 0.0});
    for (std::size_t col = 0; col < classes.size(); ++col) {
      const Box box{area.x + cell * static_cast<double>(col), area.y + along - cell / 2, cell,
                    cell};
      const double share = counts(row, col) / total;
      svg.rect(box, {.fill = scale.colour(share), .stroke = paper_white},
               fmt::format("{} predicted as {}: {} of {}", classes[row], classes[col],
                           number(counts(row, col), 4), number(total, 4)));
      svg.text(box.centre(), number(counts(row, col), dataset.cohort.case_weights.empty() ? 6 : 3),
               {.anchor = Anchor::middle,
                .bold = row == col,
                .colour = share > 0.55 ? paper_white : ink});
    }
  }
  svg.text({14, area.centre().y}, "Observed " + dataset.outcome_name,
           {.size = 12, .anchor = Anchor::middle, .angle = -90});
  svg.text({area.centre().x, area.bottom() + below + 8}, "Likeliest class, held out",
           {.size = 12, .anchor = Anchor::middle});
  scale.draw_legend(svg, legend, "Share of the observed class");
  return {"confusion", svg.finish(), "Confusion matrix",
          "Each subject is predicted by the fit to the other folds. Balanced accuracy is the mean "
          "share on the diagonal."};
}

Figure survival_figure(const io::Dataset& dataset, std::span<const double> risks,
                       std::string_view note) {
  const std::vector<SurvivalCurve> curves = survival_by_risk(dataset.cohort, risks);
  std::vector<std::pair<std::string, std::string>> groups{
      {"Low risk", negative_colour}, {"Middle risk", muted_ink}, {"High risk", positive_colour}};
  if (curves.size() == 2) groups.erase(groups.begin() + 1);
  if (curves.size() == 1) groups = {{"All", ink}};
  const Plot plot{
      {Plot::left_margin + 14, 30, 440, 280},
      Axis::linear(dataset.outcome_name,
                   {0, std::max(1.02 * std::ranges::max(dataset.cohort.outcome), 1e-9)}),
      Axis::linear("Share without an event", Range{0, 1}.padded(0.03))};
  const double table = plot.area.bottom() + Plot::bottom_margin + 10;
  Svg svg(plot.area.right() + 120, table + 16 * static_cast<double>(curves.size()) + 14,
          "Kaplan–Meier curves by held-out risk");
  svg.text({plot.area.x, 12}, note, {.colour = muted_ink});
  plot.draw_grid(svg);
  plot.draw_axes(svg);
  svg.text({4, table}, "At risk", {.bold = true});
  for (std::size_t k = 0; k < curves.size(); ++k) {
    const auto& [name, colour] = groups[k];
    const double row = 16 * static_cast<double>(k + 1);
    draw_survival(svg, plot, curves[k], colour);
    svg.line(
        {{plot.area.right() + 10, plot.area.y + row}, {plot.area.right() + 28, plot.area.y + row}},
        {.stroke = colour, .width = 1.8});
    svg.text({plot.area.right() + 34, plot.area.y + row}, name);
    svg.text({4, table + row}, name, {.colour = colour});
    for (const Tick& tick : plot.x.ticks) {
      const auto next =
          std::ranges::lower_bound(curves[k].steps, tick.value, {}, &SurvivalCurve::Step::time);
      svg.text({plot.at(tick.value, 0).x, table + row},
               std::to_string(next == curves[k].steps.end() ? 0 : next->at_risk),
               {.anchor = Anchor::middle});
    }
  }
  return {"survival", svg.finish(), "Kaplan–Meier curves by held-out risk",
          fmt::format("Subjects are divided into equal groups{} by the risk that the fit to the "
                      "other folds gives them. Ticks mark censoring.",
                      dataset.cohort.strata.empty() ? "" : ", within their strata,")};
}

Figure roc_figure(const io::Dataset& dataset, const Evaluation& evaluation) {
  const auto draw = [&](Svg& svg, const Plot& plot, std::span<const double> scores,
                        const MethodStyle& style) {
    const std::vector<std::array<double, 2>> corners = roc_curve(dataset.cohort, 1, scores);
    std::vector<Point> points;
    for (std::size_t k = 0; k < corners.size(); k += 1 + corners.size() / 2000)
      points.push_back(plot.at(corners[k][0], corners[k][1]));
    points.push_back(plot.at(1, 1));
    svg.line(points, {.stroke = style.colour, .width = 1.8}, style.title);
    style.draw_marker(svg, points[points.size() / 2], style.title);
  };
  return {
      "roc",
      square_of_methods(dataset, evaluation, "1 − specificity", "Sensitivity", "ROC curves", draw),
      "ROC curves",
      "Held-out predictions of " + dataset.positive_class +
          ", pooled over the folds. The dashed line is chance."};
}

Figure calibration_figure(const io::Dataset& dataset, const Evaluation& evaluation) {
  const auto draw = [&](Svg& svg, const Plot& plot, std::span<const double> probabilities,
                        const MethodStyle& style) {
    std::vector<Point> points;
    for (const CalibrationBin& bin : calibration_bins(dataset.cohort, probabilities)) {
      points.push_back(plot.at(bin.predicted, bin.observed));
      svg.line({plot.at(bin.predicted, bin.lower), plot.at(bin.predicted, bin.upper)},
               {.stroke = style.colour, .opacity = 0.45});
      style.draw_marker(
          svg, points.back(),
          fmt::format("{}: predicted {}, observed {} in {}", style.title, number(bin.predicted, 2),
                      number(bin.observed, 2), counted(bin.subjects, "subject")));
    }
    svg.line(points, {.stroke = style.colour, .width = 1.4});
  };
  return {"calibration",
          square_of_methods(dataset, evaluation, "Held-out " + predicted_quantity(dataset),
                            "Observed share", "Calibration curves", draw),
          "Calibration",
          "Each point is a group of subjects with similar probabilities, with a 95% interval. On "
          "the dashed line, the probabilities are right."};
}

}  // namespace spinnerfit::report
