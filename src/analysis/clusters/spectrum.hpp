#pragma once

#include <vector>

#include "spinnerfit/layout.hpp"
#include "spinnerfit/matrix.hpp"

namespace spinnerfit {

/// The eigenvalues of a symmetric estimate or the singular values of a general one, by falling
/// magnitude.
std::vector<double> spectrum(const Matrix& estimate, Shape shape);

}  // namespace spinnerfit
