#include "analysis/test/test_memory.hpp"

#include <algorithm>

#include "analysis/test/batches.hpp"
#include "analysis/test/statistics/statistic.hpp"
#include "cohort/message.hpp"
#include "linalg/system.hpp"

namespace spinnerfit {

void check_test_memory(const TestSamples& samples, const TestOptions& options) {
  const Sample& sample = samples.tested;
  const auto subjects = static_cast<double>(sample.size());
  const auto edges = static_cast<double>(sample.layout().edges());
  const bool weighted = variances_of(options) == Variances::unequal;
  const double models = factors_of(options) == 0 && !weighted ? 1.0 : 2.0;
  const double steps = (options.fit.connectivity == Connectivity::given ? 0.0 : 1.0) +
                       (sample.source->sites.empty() ? 0.0 : 1.0);
  const double side = std::min(subjects, edges);
  const double data = subjects * edges * (4.0 * models + 8.0 * steps) + 12.0 * side * side;

  const auto at_once = static_cast<double>(std::min<std::size_t>(
      options.fit.threads > 0 ? options.fit.threads : available_cores(), tasks_of_test(options)));
  double numbers_an_edge = models;
  double maps = 0.0;
  for (const Statistic statistic : statistics_of(options)) {
    const StatisticEntry& entry = entry_of(statistic);
    if (entry.edgewise) numbers_an_edge += removes_factors(statistic, options) ? 3.0 : 2.0;
    if (!entry.reads_t) continue;
    maps = std::max({maps, entry.calibrated ? double{pilot_permutations} : 0.0,
                     double{permutations_a_task} * at_once});
  }
  // Each number of the result also stands in a task, in its record and in that record's text.
  const double result = 96.0 * numbers_an_edge * static_cast<double>(samples.contrasts.cols());
  require_memory(data + edges * (4.0 * maps + result),
                 message("a test of ", sample.size(), " subjects with ", sample.layout().edges(),
                         " edges each"));
}

}  // namespace spinnerfit
