#include "analysis/stability/selection.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace spinnerfit {

std::vector<std::size_t> select_edges(const std::vector<double>& edges, double threshold,
                                      std::size_t limit) {
  std::vector<double> sizes(edges.size());
  std::transform(edges.begin(), edges.end(), sizes.begin(),
                 [](double edge) { return std::abs(edge); });
  std::sort(sizes.begin(), sizes.end(), std::greater<>());
  const double largest = sizes.front();
  const double first_left_out = limit < sizes.size() ? sizes[limit] : 0.0;
  std::vector<std::size_t> selected;
  for (std::size_t index = 0; largest > 0.0 && index < edges.size(); ++index) {
    const double size = std::abs(edges[index]);
    if (size == largest || (size >= threshold * largest && size > first_left_out)) {
      selected.push_back(index);
    }
  }
  return selected;
}

}  // namespace spinnerfit
