// What is made of covariances, and how far they are first drawn towards the identity.
#pragma once

#include <optional>
#include <span>
#include "spinnerfit/model.hpp"

namespace spinnerfit {

struct ConnectivityForm {
  Connectivity connectivity = Connectivity::tangent;
  double shrinkage = 0.0;
  /// Without one, the arithmetic mean, which costs nothing.
  std::optional<Reference> reference{};
  bool from_fisher_z = false;
};

/// The shrinkage where the options give none. It grows with the number of regions, because scans
/// are about equally long, and so leave more of a larger matrix's small eigenvalues to noise.
double default_shrinkage(const Layout& layout, Connectivity connectivity);

/// That of the steps which a model has learnt, without the reference. `given` if they have none.
ConnectivityForm form_of(std::span<const LearntStep> steps);

}  // namespace spinnerfit
