#include "model/grid.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <optional>

#include "model/method_penalties.hpp"

namespace spinnerfit {
namespace {

using Axis = std::vector<double>;

/// `count` rising values from ratio * end to end, evenly spaced on a log scale.
Axis log_spaced(double end, double ratio, int count) {
  if (!(end > 0.0)) return {};
  Axis axis(count);
  for (int k = 0; k < count; ++k) axis[k] = end * std::pow(ratio, 1.0 - k / (count - 1.0));
  return axis;
}

Axis sorted_once(Axis values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

class AxisMaker {
 public:
  AxisMaker(const TrainingSet& training, const Options& options, const Vector& weights)
      : training_(training), options_(options), weights_(weights) {}

  Axis nuclear() {
    return axis(options_.lambda_nuclear, options_.grid_nuclear, &Penalties::nuclear);
  }
  Axis l1() { return axis(options_.lambda_l1, options_.grid_l1, &Penalties::l1); }

  /// Ridge has no end. Its best value is about the summed variance of the matrices' entries times
  /// the ratio of noise to signal, which the axis spans from 1e-3 to 1e3.
  [[nodiscard]] Axis ridge() const {
    if (options_.lambda_ridge) return {*options_.lambda_ridge};
    const double scale = multiplicity(training_.layout()) * training_.total_variance() *
                         training_.units().case_weight;
    Axis values = log_spaced(1e3 * scale, 1e-6, options_.grid_size - 1);
    values.insert(values.begin(), 0.0);
    return values;
  }

 private:
  Axis axis(const std::optional<double>& fixed, const Axis& given, double Penalties::*penalty) {
    if (fixed) return {*fixed};
    if (!given.empty()) return sorted_once(given);
    if (!ends_) ends_ = grid_ends(training_.layout(), training_.null_correlation(), weights_);
    Axis values = log_spaced(*ends_.*penalty, options_.grid_ratio, options_.grid_size - 1);
    values.insert(values.begin(), 0.0);
    return values;
  }

  const TrainingSet& training_;
  const Options& options_;
  const Vector& weights_;
  std::optional<Penalties> ends_;
};

double share_of_end(const Axis& axis, std::size_t place) {
  return axis.back() > 0.0 ? axis[place] / axis.back() : 0.0;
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

/// Rows have the l1 penalty's share alpha, from 0 to 1, as glmnet defines it for an outcome of
/// variance 1. The first row is therefore ridge's own axis.
Grid elastic_net_grid(AxisMaker& axes, const TrainingSet& training, const Options& options) {
  const Axis l1 = axes.l1();
  const Axis ridge = axes.ridge();
  if (options.lambda_ridge || options.lambda_l1 || l1.size() != ridge.size() ||
      !options.grid_l1.empty()) {
    // A ridge penalty beside an l1 penalty acts on few edges, and so has its effect much earlier.
    Axis falling = ridge;
    if (!options.lambda_ridge && l1.back() > 0.0) {
      for (double& value : falling) value /= static_cast<double>(training.layout().edges()) / 10.0;
    }
    return cross(falling, l1, [](double lambda_ridge, double lambda_l1) {
      return Penalties{0.0, lambda_l1, lambda_ridge};
    });
  }
  Axis alphas(options.grid_size);
  for (int k = 0; k < options.grid_size; ++k) alphas[k] = k / (options.grid_size - 1.0);
  const Units& units = training.units();
  const double balance =
      multiplicity(training.layout()) * units.ridge_penalty() / units.norm_penalty();
  Grid grid =
      cross(alphas, log_spaced(l1.back(), options.grid_ratio, options.grid_size),
            [&](double alpha, double lambda_l1) {
              return Penalties{0.0, lambda_l1,
                               alpha > 0.0 ? balance * lambda_l1 * (1.0 - alpha) / alpha : 0.0};
            });
  for (std::size_t col = 0; col < grid.cols; ++col) grid.cells[col] = {0.0, 0.0, ridge[col]};
  return grid;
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
    chains[{kind, kind == 3 && square ? row - col : (along_column ? col : row)}].push_back(cell);
  }
  for (auto& entry : chains) grid.chains.push_back(std::move(entry.second));
  std::stable_sort(grid.chains.begin(), grid.chains.end(),
                   [](const auto& a, const auto& b) { return a.size() > b.size(); });
}

}  // namespace

std::shared_ptr<const Vector> packed_weights(const Layout& layout, const Matrix& weights) {
  if (!weights.empty()) return std::make_shared<Vector>(to_packed(layout, view(weights)));
  Vector packed = Vector::Zero(packed_size(layout));
  packed.head(edge_count(layout)).setOnes();
  return std::make_shared<Vector>(std::move(packed));
}

Penalties grid_ends(const Layout& layout, const Vector& null_correlation, const Vector& weights) {
  const auto ratios = null_correlation.array().abs() / weights.array();
  return {singular_values(layout, null_correlation).maxCoeff(),
          (weights.array() > 0.0).select(ratios, 0.0).maxCoeff(), 0.0};
}

Grid make_grid(const TrainingSet& training, const Options& options, const Vector& weights) {
  AxisMaker axes(training, options, weights);
  const Method method = options.method;
  Grid grid;
  if (method == Method::elastic_net) {
    grid = elastic_net_grid(axes, training, options);
  } else if (method == Method::ridge) {
    grid = cross({0.0}, axes.ridge(), [](double, double ridge) {
      return Penalties{0.0, 0.0, ridge};
    });
  } else {
    grid = cross(penalizes_nuclear(method) ? axes.nuclear() : Axis{0.0},
                 penalizes_l1(method) ? axes.l1() : Axis{0.0}, [](double nuclear, double l1) {
                   return Penalties{nuclear, l1, 0.0};
                 });
  }
  add_chains(grid);
  return grid;
}

}  // namespace spinnerfit
