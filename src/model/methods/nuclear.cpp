#include "model/methods/method.hpp"
#include "model/tuning/grid.hpp"

namespace spinnerfit {

extern const MethodRules nuclear_method{
    .name = "nuclear",
    .title = "Nuclear norm",
    .estimator = "penalised the nuclear norm of the coefficient matrix",
    .nuclear = true,
    .takes_background = true,
    .in_paper = true,
    .candidates = [](Axes& axes) { return structured_grid(axes.nuclear(), {0.0}); },
};

}  // namespace spinnerfit
