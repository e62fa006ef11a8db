#pragma once

#include <string>
#include <string_view>

#include "report/brain/connectome.hpp"
#include "report/drawing/svg.hpp"
#include "report/page.hpp"

namespace spinnerfit::report {

/// Sagittal, axial and coronal views of the strongest positive and negative edges. The connectome
/// must have positions and edges.
Figure brain_views(const Connectome& connectome, std::string_view quantity,
                   std::string_view kind = "non-zero edge");

/// The width and the height that `draw_brain_row` takes.
inline constexpr Point brain_row_size{846, 306};

/// The same three views in one row from the figure's top, with the strongest edges of either sign.
/// Returns sentences for the caption.
std::string draw_brain_row(Svg& svg, const Connectome& connectome);

}  // namespace spinnerfit::report
