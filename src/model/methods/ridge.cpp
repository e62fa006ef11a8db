#include "model/methods/method.hpp"
#include "model/tuning/grid.hpp"

namespace spinnerfit {
namespace {

Grid ridge_grid(Axes& axes) {
  return cross({0.0}, axes.ridge(), [](double, double ridge) {
    return Penalties{0.0, 0.0, ridge};
  });
}

}  // namespace

extern const MethodRules ridge_method{
    .name = "ridge",
    .title = "Ridge",
    .estimator = "was ridge regression, which penalises the squared coefficients",
    .ridge = true,
    .closed_form = true,
    .candidates = ridge_grid,
};

}  // namespace spinnerfit
