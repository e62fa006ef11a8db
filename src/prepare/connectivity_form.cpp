#include "prepare/connectivity_form.hpp"
#include <algorithm>
#include <cmath>
#include "prepare/step.hpp"

namespace spinnerfit {

double default_shrinkage(const Layout& layout, Connectivity connectivity) {
  const double odds = std::pow(static_cast<double>(layout.rows()) / 215.0, 2.5) *
                      (connectivity == Connectivity::partial ? 3.0 : 1.0);
  return std::clamp(std::round(100.0 * odds / (1.0 + odds)) / 100.0, 0.1, 0.9);
}

ConnectivityForm form_of(std::span<const LearntStep> steps) {
  ConnectivityForm form{Connectivity::given};
  for (const LearntStep& step : steps) {
    if (step.kind != "connectivity" || step.labels.empty()) continue;
    const auto number = [&](const std::string& name) {
      const auto value = step.values.find(name);
      return value == step.values.end() || value->second.empty() ? 0.0 : value->second(0, 0);
    };
    form = {from_name<Connectivity>(step.labels.front()),
            number("shrinkage"),
            {},
            number("from_fisher_z") == 1.0};
  }
  return form;
}

}  // namespace spinnerfit
