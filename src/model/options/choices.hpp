#pragma once

#include <string>

namespace spinnerfit {

/// "fast, paper": every name that `from_name` takes for this type.
template <typename Choice>
std::string listed_choices();

}  // namespace spinnerfit
