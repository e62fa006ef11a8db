#pragma once

#include <cstddef>
#include "spinnerfit/clusters.hpp"
#include "spinnerfit/fit.hpp"

namespace spinnerfit {

/// The model's own coefficients without any background.
inline Matrix structured_part(const Fit& fit) {
  Matrix part = fit.model.coefficients;
  for (std::size_t k = 0; k < fit.background.values().size(); ++k)
    part.values()[k] -= fit.background.values()[k];
  return part;
}

/// One of the matrices that stand one below another. Empty if they are.
Matrix matrix_of_class(const Matrix& all, const Layout& layout, std::size_t which);

inline std::vector<Cluster> clusters_of_class(std::vector<Cluster> clusters, std::size_t which) {
  std::erase_if(clusters, [&](const Cluster& cluster) { return cluster.of_class != which; });
  return clusters;
}

/// A stability analysis or a test, or if it has classes, one of them.
template <typename Result>
const Result& result_of_class(const Result& whole, std::size_t which) {
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): temporaries are refused below.
  return whole.classes.empty() ? whole : whole.classes.at(which);
}
template <typename Result>
const Result& result_of_class(const Result&& whole, std::size_t which) = delete;

/// One of `count` equal parts of a list.
template <typename Item>
std::vector<Item> values_of_class(const std::vector<Item>& all, std::size_t count,
                                  std::size_t which) {
  const auto each = static_cast<std::ptrdiff_t>(all.size() / count);
  const auto first = all.begin() + static_cast<std::ptrdiff_t>(which) * each;
  return {first, first + each};
}

}  // namespace spinnerfit
