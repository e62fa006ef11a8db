#pragma once

#include <string_view>

#include "report/connectome.hpp"
#include "report/page.hpp"

namespace spinnerfit::report {

/// Sagittal, axial and coronal views of the strongest positive and negative edges. The connectome
/// must have positions and edges.
Figure brain_views(const Connectome& connectome, std::string_view quantity,
                   std::string_view kind = "non-zero edge");

}  // namespace spinnerfit::report
