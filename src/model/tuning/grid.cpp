#include "model/tuning/grid.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <optional>

#include "model/methods/method.hpp"

namespace spinnerfit {
namespace {

Axis sorted_once(Axis values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

double share_of_end(const Axis& axis, std::size_t place) {
  return axis.back() > 0.0 ? axis[place] / axis.back() : 0.0;
}

/// Cells with both of SpINNEr's penalties are chained along the grid's diagonals, where the two
/// keep their ratio and B changes least. Chains run from heavy penalties to light ones.
void add_chains(Grid& grid) {
  const bool square = grid.rows > 3 && grid.cols > 3;
  std::map<std::pair<int, long>, std::vector<std::size_t>> chains;
  for (std::size_t cell = grid.cells.size(); cell-- > 0;) {
    const Penalties& lambda = grid.cells[cell];
    const auto row = static_cast<long>(cell / grid.cols);
    const auto col = static_cast<long>(cell % grid.cols);
    const int kind = (lambda.nuclear > 0.0 ? 2 : 0) + (lambda.l1 > 0.0 ? 1 : 0);
    const bool along_column = kind == 2 || grid.rows > grid.cols;
    // Ridge gains nothing from a warm start, and much from solving its cells together.
    const long line = kind == 0 ? static_cast<long>(cell) : (along_column ? col : row);
    chains[{kind, kind == 3 && square ? row - col : line}].push_back(cell);
  }
  for (auto& entry : chains) grid.chains.push_back(std::move(entry.second));
  std::stable_sort(grid.chains.begin(), grid.chains.end(),
                   [](const auto& a, const auto& b) { return a.size() > b.size(); });
}

}  // namespace

std::shared_ptr<const Vector> packed_weights(const Layout& layout, const Matrix& weights,
                                             Index predictors) {
  Vector packed = Vector::Zero(packed_size(layout));
  packed.head(edge_count(layout)).setOnes();
  if (!weights.empty()) packed = to_packed(layout, view(weights));
  return std::make_shared<Vector>(packed.replicate(predictors, 1));
}

Penalties grid_ends(const Layout& layout, const Vector& null_correlation, const Vector& weights) {
  const auto ratios = null_correlation.array().abs() / weights.array();
  return {singular_values(layout, null_correlation).maxCoeff(),
          (weights.array() > 0.0).select(ratios, 0.0).maxCoeff(), 0.0};
}

Axis log_spaced(double end, double ratio, int count) {
  if (!(end > 0.0)) return {};
  Axis axis(count);
  for (int k = 0; k < count; ++k) axis[k] = end * std::pow(ratio, 1.0 - k / (count - 1.0));
  return axis;
}

Axis Axes::nuclear() {
  return axis(options.lambda_nuclear, options.grid_nuclear, &Penalties::nuclear);
}

Axis Axes::l1() { return axis(options.lambda_l1, options.grid_l1, &Penalties::l1); }

/// Ridge has no end. Its best value is about the training set's scale times the ratio of noise to
/// signal, which the axis spans from 1e-3 to 1e3.
Axis Axes::ridge() const {
  if (options.lambda_ridge) return {*options.lambda_ridge};
  Axis values = log_spaced(1e3 * training.ridge_scale(), 1e-6, options.grid_size - 1);
  values.insert(values.begin(), 0.0);
  return values;
}

const Penalties& Axes::ends() {
  if (!ends_) ends_ = grid_ends(training.layout(), training.null_correlation(), weights_);
  return *ends_;
}

Axis Axes::axis(const std::optional<double>& fixed, const Axis& given, double Penalties::*penalty) {
  if (fixed) return {*fixed};
  if (!given.empty()) return sorted_once(given);
  Axis values = log_spaced(ends().*penalty, options.grid_ratio, options.grid_size - 1);
  values.insert(values.begin(), 0.0);
  return values;
}

Grid cross(const Axis& down, const Axis& across,
           const std::function<Penalties(double, double)>& make) {
  Grid grid{down.size(), across.size(), {}, {}, {}};
  for (std::size_t row = 0; row < grid.rows; ++row) {
    for (std::size_t col = 0; col < grid.cols; ++col) {
      grid.cells.push_back(make(down[row], across[col]));
      grid.strengths.push_back(share_of_end(down, row) + share_of_end(across, col));
    }
  }
  return grid;
}

Grid structured_grid(const Axis& nuclear, const Axis& l1) {
  return cross(nuclear, l1, [](double down, double across) {
    return Penalties{down, across, 0.0};
  });
}

Grid make_grid(Axes& axes) {
  Grid grid = rules_of(axes.options.method).candidates(axes);
  add_chains(grid);
  return grid;
}

Grid make_grid(const TrainingSet& training, const Options& options, const Vector& weights) {
  Axes axes(training, options, weights);
  return make_grid(axes);
}

}  // namespace spinnerfit
