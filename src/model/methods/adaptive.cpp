#include "model/tuning/adaptive.hpp"
#include "model/methods/method.hpp"
#include "model/tuning/grid.hpp"

namespace spinnerfit {

extern const MethodRules adaptive_method{
    .name = "adaptive",
    .title = "Adaptive SpINNEr",
    .estimator =
        "was an adaptive form of SpINNEr (Brzyski et al., 2020), which penalises the nuclear norm "
        "and the L1 norm of the coefficient matrix",
    .nuclear = true,
    .l1 = true,
    .takes_background = true,
    .candidates = [](Axes& axes) { return structured_grid(axes.nuclear(), axes.l1()); },
    .reweight = choose_reweighting,
};

}  // namespace spinnerfit
