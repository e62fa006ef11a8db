#include "report/fit_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "analysis/clusters/spectrum.hpp"
#include "families/family.hpp"
#include "report/drawing/axes.hpp"
#include "report/drawing/colour.hpp"
#include "report/drawing/text.hpp"
#include "report/outcome_figures.hpp"

namespace spinnerfit::report {
namespace {

Plot held_out_plot(const io::Dataset& dataset, Family family,
                   const std::vector<double>& predictions) {
  const Box area{Plot::left_margin, 30, 360, 360};
  if (rules_of(family).outcome_kind() == OutcomeKind::classes) {
    return {area,
            Axis::ordinal("Observed " + dataset.outcome_name,
                          {shortened(dataset.negative_class, 11, 170),
                           shortened(dataset.positive_class, 11, 170)}),
            Axis::linear("Held-out " + predicted_quantity(dataset), Range{0, 1}.padded(0.03))};
  }
  std::vector<double> both = predictions;
  for (std::size_t i = 0; i < predictions.size(); ++i) {
    if (!std::isnan(predictions[i])) both.push_back(dataset.cohort.outcome[i]);
  }
  const Range range = Range::spanning(both).padded();
  return {area, Axis::linear("Observed " + dataset.outcome_name, range),
          Axis::linear("Held-out prediction", range)};
}

void draw_class_medians(Svg& svg, const Plot& plot, const std::vector<double>& outcome,
                        const std::vector<double>& predictions) {
  for (const double label : {0.0, 1.0}) {
    std::vector<double> values;
    for (std::size_t i = 0; i < outcome.size(); ++i) {
      if (outcome[i] == label && std::isfinite(predictions[i])) values.push_back(predictions[i]);
    }
    if (values.empty()) continue;
    std::sort(values.begin(), values.end());
    const double median = (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
    svg.line({plot.at(label - 0.32, median), plot.at(label + 0.32, median)},
             {.stroke = ink, .width = 2}, "Median: " + number(median));
  }
}

}  // namespace

std::string predicted_quantity(const io::Dataset& dataset, std::size_t which) {
  if (!dataset.cohort.events.empty()) return "hazard of " + dataset.recipe.event_column;
  const std::string& label =
      dataset.classes().empty() ? dataset.positive_class : dataset.classes()[which];
  return label.empty() ? dataset.outcome_name
                       : "probability of " + dataset.outcome_name + " = " + label;
}

Figure held_out_figure(const io::Dataset& dataset, Family family, std::vector<double> predictions,
                       std::string_view note) {
  if (!dataset.classes().empty()) return confusion_figure(dataset, predictions, note);
  if (rules_of(family).has_times()) return survival_figure(dataset, predictions, note);
  for (std::size_t i = 0; i < dataset.cohort.case_weights.size(); ++i) {
    if (dataset.cohort.case_weights[i] == 0.0) predictions[i] = std::nan("");
  }
  constexpr std::size_t most_points = 3000;
  const bool classes = rules_of(family).outcome_kind() == OutcomeKind::classes;
  const std::vector<double>& outcome = dataset.cohort.outcome;
  const Plot plot = held_out_plot(dataset, family, predictions);
  Svg svg(plot.area.right() + 30, plot.area.bottom() + Plot::bottom_margin,
          "Held-out predictions against the observed outcome");
  svg.text({plot.area.x, 12}, note, {.colour = muted_ink});
  plot.draw_grid(svg);
  plot.draw_axes(svg);
  if (!classes) {
    svg.line({{plot.area.x, plot.area.bottom()}, {plot.area.right(), plot.area.y}},
             {.stroke = muted_ink, .width = 0.8, .dashed = true});
  }
  const std::size_t shown = std::min(predictions.size(), most_points);
  for (std::size_t k = 0; k < shown; ++k) {
    const std::size_t i = k * predictions.size() / shown;
    if (!std::isfinite(predictions[i])) continue;
    // Multiples of the golden ratio spread a class's points evenly, and alike on every run.
    const double jitter = 0.5 * (std::fmod(static_cast<double>(k) * std::numbers::phi, 1.0) - 0.5);
    const std::string& label = outcome[i] > 0.0 ? dataset.positive_class : dataset.negative_class;
    svg.circle(
        plot.at(outcome[i] + (classes ? jitter : 0.0), predictions[i]), 2.8,
        {.fill = "#265c8a", .opacity = 0.55},
        fmt::format("{}: observed {}, predicted {}",
                    i < dataset.subjects.size() ? dataset.subjects[i] : std::to_string(i + 1),
                    classes ? label : number(outcome[i], 4), number(predictions[i], 4)));
  }
  if (classes) draw_class_medians(svg, plot, outcome, predictions);

  std::string caption = "Each subject is predicted by the fit to the other folds. ";
  caption += classes ? "The positive class is " + dataset.positive_class + "; bars are medians."
                     : "On the dashed line, prediction and outcome agree.";
  if (shown < predictions.size()) {
    caption += fmt::format(" {} of {} are drawn.", shown, counted(predictions.size(), "subject"));
  }
  return {"held_out", svg.finish(), "Held-out against observed values", caption};
}

Figure spectrum_figure(const Matrix& estimate, Shape shape) {
  constexpr std::size_t most_values = 30;
  const std::string noun = shape == Shape::symmetric ? "Eigenvalue" : "Singular value";
  std::vector<double> values = spectrum(estimate, shape);
  const std::size_t total = values.size();
  values.resize(std::min(total, most_values));
  std::vector<std::string> places;
  for (std::size_t k = 1; k <= values.size(); ++k) places.push_back(std::to_string(k));
  std::vector<double> with_zero = values;
  with_zero.push_back(0.0);

  const Plot plot{{Plot::left_margin, 10, 500, 220},
                  Axis::ordinal("Position by absolute value", places),
                  Axis::linear(noun, Range::spanning(with_zero).padded())};
  Svg svg(plot.area.right() + 20, plot.area.bottom() + Plot::bottom_margin,
          noun + "s of the estimate");
  plot.draw_grid(svg);
  plot.draw_axes(svg);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Point top = plot.at(static_cast<double>(k) - 0.35, std::max(values[k], 0.0));
    const Point bottom = plot.at(static_cast<double>(k) + 0.35, std::min(values[k], 0.0));
    svg.rect({top.x, top.y, bottom.x - top.x, bottom.y - top.y}, {.fill = sign_colour(values[k])},
             fmt::format("{} {}: {}", noun, k + 1, number(values[k])));
  }
  svg.line({plot.at(plot.x.range.low, 0), plot.at(plot.x.range.high, 0)},
           {.stroke = ink, .width = 0.6});

  std::string caption = "Bars show " + portion(values.size(), total, "largest", "value") + ".";
  if (shape == Shape::symmetric) {
    caption +=
        " The diagonal is included. A block of edges gives one eigenvalue of its own sign, and a "
        "star gives a pair of opposite signs.";
  }
  return {"eigenvalues", svg.finish(), noun + "s of the estimate", caption};
}

}  // namespace spinnerfit::report
