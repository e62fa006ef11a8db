#include "analysis/selection.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "model/message.hpp"

namespace spinnerfit {

Options whole_cohort_options(const StabilityOptions& options) {
  const auto demand = [](bool holds, const char* field, auto value, const char* rule) {
    if (!holds) throw InputError(message(field, " is ", value, ", but it must be ", rule));
  };
  demand(options.resamples >= 2 && options.resamples <= 1'000'000, "resamples", options.resamples,
         "from 2 to 1000000");
  demand(options.fraction > 0.0 && options.fraction < 1.0, "fraction", options.fraction,
         "above 0 and below 1");
  demand(options.threshold >= 0.0 && options.threshold <= 1.0, "threshold", options.threshold,
         "from 0 to 1");
  demand(options.max_edges != 0U, "max_edges", 0, "at least 1");
  // Refuses unusable options now, and not after the first fit.
  static_cast<void>(find_clusters({}, Shape::symmetric, options.clusters));
  Options fit = options.fit;
  fit.tolerance = options.tolerance;
  validate(fit);
  return fit;
}

std::size_t selection_limit(const Layout& layout, const StabilityOptions& options) {
  return options.max_edges.value_or(5 * std::max(layout.rows(), layout.cols()));
}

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
