#include "model/methods/method.hpp"
#include "model/tuning/grid.hpp"

namespace spinnerfit {
namespace {

/// Rows have the l1 penalty's share alpha, from 0 to 1, as glmnet defines it for an outcome of
/// variance 1. The first row is therefore ridge's own axis.
Grid elastic_net_grid(Axes& axes) {
  const TrainingSet& training = axes.training;
  const Options& options = axes.options;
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

}  // namespace

extern const MethodRules elastic_net_method{
    .name = "elastic-net",
    .title = "Elastic net",
    .estimator = "was the elastic net, which penalises the absolute and the squared coefficients",
    .l1 = true,
    .ridge = true,
    .candidates = elastic_net_grid,
};

}  // namespace spinnerfit
