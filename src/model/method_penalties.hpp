// Which penalties each method has.
#pragma once

#include "spinnerfit/options.hpp"

namespace spinnerfit {

constexpr bool penalizes_nuclear(Method method) {
  return method == Method::spinner || method == Method::adaptive || method == Method::nuclear;
}

constexpr bool penalizes_l1(Method method) {
  return method == Method::spinner || method == Method::adaptive || method == Method::lasso ||
         method == Method::elastic_net;
}

constexpr bool penalizes_squares(Method method) {
  return method == Method::ridge || method == Method::elastic_net;
}

}  // namespace spinnerfit
