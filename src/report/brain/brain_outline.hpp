#pragma once

#include <vector>

#include "report/drawing/svg.hpp"

namespace spinnerfit::report {

enum class BrainView { sagittal, axial, coronal };

struct Contour {
  /// In millimetres of MNI space: (y, z) if sagittal, (x, y) if axial and (x, z) if coronal.
  std::vector<Point> points;
  /// A part of the brain; otherwise a sulcus.
  bool closed = true;
};

/// A schematic adult human brain, from the back of the picture to its front.
std::vector<Contour> brain_outline(BrainView view);

}  // namespace spinnerfit::report
