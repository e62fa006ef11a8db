#pragma once

#include <string>
#include <vector>

#include "report/drawing/axes.hpp"

namespace spinnerfit::report {

/// Draws the axes, and a bar for each of `bins` equal parts of the horizontal axis. `noun` is what
/// is counted. Returns the plot, for marks on top.
Plot draw_histogram(Svg& svg, const Box& area, Axis axis, const std::vector<double>& values,
                    int bins, const std::string& noun);

}  // namespace spinnerfit::report
