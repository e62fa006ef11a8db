#include "model/methods/method.hpp"
#include "model/tuning/grid.hpp"

namespace spinnerfit {

extern const MethodRules lasso_method{
    .name = "lasso",
    .title = "Lasso",
    .estimator = "was the lasso, which penalises the L1 norm of the coefficients",
    .l1 = true,
    .takes_background = true,
    .in_paper = true,
    .candidates = [](Axes& axes) { return structured_grid({0.0}, axes.l1()); },
};

}  // namespace spinnerfit
