#include "analysis/triangle_order.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/clusters/spectrum.hpp"
#include "cohort/edge_means.hpp"

namespace spinnerfit {
namespace {

/// Over the subjects who have the edge; 0 if none has. The tanh undoes Fisher's z, and leaves
/// correlations nearly as they are.
std::vector<double> mean_correlations(std::span<const double> edges, std::size_t width) {
  std::vector<double> means =
      observed_means(width, std::vector<double>(edges.size() / width, 1.0),
                     [&](std::size_t subject) { return &edges[subject * width]; });
  for (double& mean : means) mean = std::tanh(mean);
  return means;
}

/// With a unit diagonal. Any regions of a correlation matrix make one, so a sample of them serves.
double least_eigenvalue(const Layout& layout, const std::vector<double>& packed) {
  const std::size_t size = std::min<std::size_t>(layout.rows(), 200);
  const auto region = [&](std::size_t place) { return place * layout.rows() / size; };
  Matrix sampled(size, size, 1.0);
  Layout::symmetric(size).for_each_edge([&](std::size_t, std::size_t a, std::size_t b) {
    sampled(a, b) = sampled(b, a) = packed[layout.index(region(a), region(b))];
  });
  const std::vector<double> values = spectrum(sampled, Shape::symmetric);
  return *std::min_element(values.begin(), values.end());
}

}  // namespace

bool other_triangle_fits(const Layout& layout, std::span<const double> edges, bool read_as_upper) {
  // In a small matrix, chance alone can tell the two orders apart.
  if (!layout.is_symmetric() || layout.rows() < 20) return false;
  const std::vector<double> as_read = mean_correlations(edges, layout.edges());
  if (least_eigenvalue(layout, as_read) > -0.5) return false;
  std::vector<double> other(as_read.size());
  std::size_t upper = 0;
  for (std::size_t a = 0; a < layout.rows(); ++a) {
    for (std::size_t b = a + 1; b < layout.rows(); ++b, ++upper) {
      const std::size_t packed = layout.index(a, b);
      other[read_as_upper ? upper : packed] = as_read[read_as_upper ? packed : upper];
    }
  }
  return least_eigenvalue(layout, other) > -0.05;
}

}  // namespace spinnerfit
