#include "report/tuning_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "families/family.hpp"
#include "report/drawing/axes.hpp"
#include "report/drawing/colour.hpp"
#include "report/drawing/text.hpp"

namespace spinnerfit::report {
namespace {

constexpr const char* chosen_colour = "#d55e00";

std::string error_label(const Options& options) { return "Held-out " + measure_name(options); }

std::string describe_cell(const Cell& cell) {
  std::vector<std::string> parts;
  if (cell.penalties.nuclear > 0.0) parts.push_back("nuclear " + number(cell.penalties.nuclear));
  if (cell.penalties.l1 > 0.0) parts.push_back("L1 " + number(cell.penalties.l1));
  if (cell.penalties.ridge > 0.0) parts.push_back("ridge " + number(cell.penalties.ridge));
  std::string penalties = parts.empty() ? "No penalty" : "Penalty " + listed(parts);
  if (cell.cpm_threshold > 0.0) penalties = "p < " + number(cell.cpm_threshold);
  if (!std::isfinite(cell.error)) return penalties + ": no fit";
  return fmt::format("{}: {} ± {}", penalties, number(cell.error, 4),
                     number(cell.standard_error, 2));
}

/// The cells at first, first + step, ...
struct GridLine {
  std::size_t first = 0;
  std::size_t step = 1;
  std::size_t count = 0;
};

template <typename Value>
Axis grid_axis(std::string label, const Tuning& tuning, GridLine line, const Value& value) {
  std::vector<std::string> names;
  for (std::size_t k = 0; k < line.count; ++k) {
    names.push_back(number(value(tuning.cells[line.first + k * line.step].penalties), 2));
  }
  return Axis::ordinal(std::move(label), names);
}

/// Named for the one penalty that changes along the line.
Axis penalty_axis(const Tuning& tuning, GridLine line) {
  std::vector<std::string> thresholds;
  for (const Cell& cell : tuning.cells) {
    if (cell.cpm_threshold > 0.0) thresholds.push_back(number(cell.cpm_threshold));
  }
  if (!thresholds.empty()) return Axis::ordinal("Threshold on an edge's p-value", thresholds);
  const Penalties& first = tuning.cells[line.first].penalties;
  const Penalties& last = tuning.cells[line.first + (line.count - 1) * line.step].penalties;
  if (first.nuclear != last.nuclear) {
    return grid_axis("Nuclear-norm penalty", tuning, line, [](auto& at) { return at.nuclear; });
  }
  if (first.l1 != last.l1) {
    return grid_axis("L1 penalty", tuning, line, [](auto& at) { return at.l1; });
  }
  return grid_axis("Ridge penalty", tuning, line, [](auto& at) { return at.ridge; });
}

/// The elastic net's default grid mixes its penalties in a fixed ratio along each row, and starts
/// with a row of ridge alone.
bool rows_are_mixtures(const Tuning& tuning) {
  return tuning.cells[0].penalties.ridge != tuning.cells[tuning.cols - 1].penalties.ridge;
}

Plot surface_plot(const Tuning& tuning) {
  const GridLine last_row{(tuning.rows - 1) * tuning.cols, 1, tuning.cols};
  const GridLine last_column{tuning.cols - 1, tuning.cols, tuning.rows};
  return {{Plot::left_margin, 10, 480, 360},
          penalty_axis(tuning, last_row),
          rows_are_mixtures(tuning)
              ? grid_axis("Ratio of the ridge to the L1 penalty", tuning, last_column,
                          [](auto& at) { return at.ridge / at.l1; })
              : penalty_axis(tuning, last_column)};
}

/// From the least error to the greatest that is not so large as to hide the others' differences.
Range error_range(const std::vector<Cell>& cells) {
  std::vector<double> errors;
  for (const Cell& cell : cells) {
    if (std::isfinite(cell.error)) errors.push_back(cell.error);
  }
  if (errors.empty()) return {};
  std::sort(errors.begin(), errors.end());
  const double upper_quartile = errors[errors.size() * 3 / 4];
  const double fence = upper_quartile + 1.5 * (upper_quartile - errors.front());
  if (fence > errors.front()) std::erase_if(errors, [&](double error) { return error > fence; });
  return Range::spanning(errors);
}

void mark_choice(Svg& svg, Point place) {
  svg.circle(place, 7, {.stroke = paper_white, .width = 4});
  svg.circle(place, 7, {.stroke = chosen_colour, .width = 2});
}

std::string surface_svg(const Tuning& tuning, const std::vector<Cell>& grid, std::size_t marked,
                        const Options& options) {
  const Plot plot = surface_plot(tuning);
  const Range range = error_range(grid);
  const ColourScale scale = ColourScale::sequential(range.high, range.low);
  const Box bar{plot.area.centre().x - 120, plot.area.bottom() + Plot::bottom_margin + 28, 240, 10};
  Svg svg(plot.area.right() + 20, bar.bottom() + 22, "Cross-validation error of each penalty pair");
  const auto cell_box = [&](std::size_t k) {
    const std::size_t row = k / tuning.cols;
    const Point corner =
        plot.at(static_cast<double>(k % tuning.cols) - 0.5, static_cast<double>(row) + 0.5);
    return Box{corner.x, corner.y, plot.area.width / static_cast<double>(tuning.cols),
               plot.area.height / static_cast<double>(tuning.rows)};
  };
  svg.open_group(R"(shape-rendering="crispEdges")");
  for (std::size_t k = 0; k < grid.size(); ++k) {
    const bool exists = std::isfinite(grid[k].error);
    svg.rect(cell_box(k), {.fill = exists ? scale.colour(grid[k].error) : "#bbbbbb"},
             describe_cell(grid[k]));
  }
  svg.close_group();
  mark_choice(svg, cell_box(marked).centre());
  plot.draw_axes(svg);
  scale.draw_legend(svg, bar, error_label(options));
  return svg.finish();
}

std::string curve_svg(const std::vector<Cell>& cells, Axis axis, std::size_t marked,
                      const Options& options) {
  const double highest = std::max(error_range(cells).high, cells[marked].error);
  const auto is_shown = [&](const Cell& cell) {
    return std::isfinite(cell.error) && cell.error <= highest;
  };
  std::vector<double> ends;
  for (const Cell& cell : cells) {
    if (!is_shown(cell)) continue;
    ends.insert(ends.end(),
                {cell.error, cell.error - cell.standard_error, cell.error + cell.standard_error});
  }
  const Plot plot{{Plot::left_margin, 14, 480, 260},
                  std::move(axis),
                  Axis::linear(error_label(options), Range::spanning(ends).padded(0.08))};
  Svg svg(plot.area.right() + 20, plot.area.bottom() + Plot::bottom_margin,
          "Cross-validation error of each candidate");
  plot.draw_grid(svg);
  plot.draw_axes(svg);
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const Cell& cell = cells[k];
    const auto x = static_cast<double>(k);
    if (!is_shown(cell)) {
      svg.text(plot.at(x, plot.y.range.high), std::isfinite(cell.error) ? "↑" : "×",
               {.size = 13, .anchor = Anchor::middle, .colour = muted_ink}, describe_cell(cell));
      continue;
    }
    plot.draw_interval(svg, x, {cell.error - cell.standard_error, cell.error + cell.standard_error},
                       "#999999");
    if (k + 1 < cells.size() && is_shown(cells[k + 1])) {
      svg.line({plot.at(x, cell.error), plot.at(x + 1, cells[k + 1].error)}, {.stroke = ink});
    }
    if (k == marked) mark_choice(svg, plot.at(x, cell.error));
    svg.circle(plot.at(x, cell.error), 3, {.fill = ink}, describe_cell(cell));
  }
  return svg.finish();
}

constexpr const char* curve_key =
    "Bars are one standard error. An arrow marks an error above the scale, and a cross a candidate "
    "that has no fit or was skipped. ";

}  // namespace

std::string measure_name(const Options& options) {
  if (options.measure == Measure::auc) return "1 − AUC";
  return fmt::format("mean {}", rules_of(options.family).words().deviance);
}

std::size_t candidates_tried(const Tuning& tuning) {
  return std::count_if(tuning.cells.begin(), tuning.cells.end(),
                       [](const Cell& cell) { return std::isfinite(cell.error); });
}

std::optional<Figure> grid_figure(const Tuning& tuning, const Options& options) {
  std::vector<Cell> grid = tuning.cells;
  grid.resize(tuning.rows * tuning.cols);
  if (grid.size() < 2) return std::nullopt;
  std::size_t marked = tuning.chosen;
  std::string ring = "The ring marks the choice.";
  if (marked >= grid.size()) {
    marked = std::min_element(grid.begin(), grid.end(),
                              [](const Cell& a, const Cell& b) { return a.error < b.error; }) -
             grid.begin();
    ring =
        tuning.cells[tuning.chosen].rounds > 0
            ? "The ring marks the best candidate without reweighting; a reweighted one was chosen."
            : "The ring marks this grid's best candidate; one with another background was chosen.";
  }
  if (tuning.rows == 1 || tuning.cols == 1) {
    return Figure{"cross_validation",
                  curve_svg(grid, penalty_axis(tuning, {0, 1, grid.size()}), marked, options),
                  grid.front().cpm_threshold > 0.0 ? "Error at each threshold"
                                                   : "Error along the penalty's grid",
                  curve_key + ring};
  }
  if (rows_are_mixtures(tuning)) {
    ring += " The bottom row is ridge alone, whose penalty rises along it on a scale of its own.";
  }
  return Figure{"cross_validation", surface_svg(tuning, grid, marked, options),
                "Error over the grid of penalties",
                "Darker is better. Errors above the scale take its palest colour, and a grey cell "
                "has no fit or was skipped. " +
                    ring};
}

std::optional<Figure> rounds_figure(const Tuning& tuning, const Options& options) {
  std::map<int, Cell> best;
  for (const Cell& cell : tuning.cells) {
    Cell& leader = best.try_emplace(cell.rounds, cell).first->second;
    if (cell.error < leader.error) leader = cell;
  }
  if (best.size() < 2) return std::nullopt;
  const Cell& chosen = tuning.cells[tuning.chosen];
  best[chosen.rounds] = chosen;
  std::vector<Cell> cells;
  std::vector<std::string> names;
  for (const auto& [rounds, cell] : best) {
    cells.push_back(cell);
    names.push_back(std::to_string(rounds));
  }
  const std::size_t marked = std::distance(best.begin(), best.find(chosen.rounds));
  return Figure{"reweighting",
                curve_svg(cells, Axis::ordinal("Rounds of reweighting", names), marked, options),
                "Error by the number of rounds of reweighting",
                std::string("The ring marks the choice; the other points are the best candidates "
                            "with their number of rounds. ") +
                    curve_key};
}

}  // namespace spinnerfit::report
