#include "report/brain/brain_outline.hpp"

namespace spinnerfit::report {
namespace {

std::vector<Contour> with_mirror_images(const std::vector<Contour>& right_side) {
  std::vector<Contour> both;
  for (Contour contour : right_side) {
    both.push_back(contour);
    for (Point& point : contour.points) point.x = -point.x;
    both.push_back(contour);
  }
  return both;
}

}  // namespace

std::vector<Contour> brain_outline(BrainView view) {
  // clang-format off
  if (view == BrainView::sagittal) {
    const Contour stem{{{-12, -28}, {-16, -46}, {-26, -57}, {-32, -70}, {-38, -72}, {-44, -69},
                        {-42, -54}, {-38, -28}}};
    const Contour cerebellum{{{-90, -18}, {-92, -35}, {-82, -52}, {-64, -62}, {-47, -60},
                              {-37, -48}, {-35, -26}, {-60, -12}}};
    const Contour cerebrum{{{72, 5}, {69, 25}, {58, 46}, {40, 62}, {15, 75}, {-12, 81}, {-40, 81},
                            {-64, 71}, {-84, 51}, {-99, 27}, {-106, 3}, {-102, -14}, {-86, -21},
                            {-64, -23}, {-42, -29}, {-22, -38}, {-2, -47}, {14, -44}, {23, -33},
                            {25, -23}, {31, -22}, {44, -23}, {59, -20}, {68, -10}}};
    const Contour lateral_sulcus{{{25, -23}, {16, -9}, {-4, 1}, {-28, 11}, {-48, 25}}, false};
    const Contour central_sulcus{{{-32, 81}, {-28, 64}, {-19, 51}, {-15, 34}, {-6, 16}}, false};
    const Contour temporal_sulcus{{{8, -28}, {-12, -17}, {-36, -7}, {-60, 10}}, false};
    return {stem, cerebellum, cerebrum, lateral_sulcus, central_sulcus, temporal_sulcus};
  }
  if (view == BrainView::axial) {
    const Contour hemisphere{{{2, 64}, {10, 72}, {26, 68}, {43, 55}, {55, 34}, {62, 12}, {68, -12},
                              {71, -36}, {65, -60}, {52, -82}, {34, -99}, {16, -106}, {4, -100},
                              {1, -80}, {1, -50}, {1, -10}, {1, 20}, {1, 46}}};
    const Contour central_sulcus{{{6, -34}, {22, -28}, {36, -24}, {48, -13}, {63, -6}}, false};
    return with_mirror_images({hemisphere, central_sulcus});
  }
  const Contour cerebellum{{{0, -16}, {30, -22}, {53, -38}, {46, -54}, {28, -62}, {10, -58},
                            {0, -48}, {0, -30}}};
  const Contour hemisphere{{{2, 73}, {10, 81}, {28, 77}, {46, 65}, {60, 45}, {67, 24}, {67, 8},
                            {71, -8}, {67, -28}, {54, -41}, {36, -45}, {22, -36}, {14, -20},
                            {4, -12}, {1, 4}, {1, 30}, {1, 56}}};
  const Contour lateral_sulcus{{{67, 8}, {54, 6}, {42, 9}}, false};
  // clang-format on
  return with_mirror_images({cerebellum, hemisphere, lateral_sulcus});
}

}  // namespace spinnerfit::report
