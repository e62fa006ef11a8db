#include "model/methods/method.hpp"
#include "model/tuning/grid.hpp"

namespace spinnerfit {

extern const MethodRules spinner_method{
    .name = "spinner",
    .title = "SpINNEr",
    .estimator =
        "was SpINNEr (Brzyski et al., 2020), which penalises the nuclear norm and the L1 norm of "
        "the coefficient matrix",
    .nuclear = true,
    .l1 = true,
    .takes_background = true,
    .in_paper = true,
    .candidates = [](Axes& axes) { return structured_grid(axes.nuclear(), axes.l1()); },
};

}  // namespace spinnerfit
