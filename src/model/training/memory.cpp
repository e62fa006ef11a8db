#include "model/training/memory.hpp"

#include "cohort/message.hpp"
#include "model/methods/method.hpp"
#include "solver/spectrum.hpp"

#include "linalg/system.hpp"

namespace spinnerfit {

Index folds_at_once(Index subjects, Index edges) {
  const Index size = subjects * edges;
  if (size < 4'000'000) return 16;
  return size < 100'000'000 ? 3 : 1;
}

bool allows_single_design(Index subjects, Index edges, const Options& options) {
  return subjects * edges > 16'000'000 && options.tolerance >= 1e-6 && !options.background &&
         options.solver == Solver::fast;
}

double memory_for_fit(std::size_t subjects, const Layout& layout, const Options& options,
                      bool harmonized) {
  const auto n = static_cast<Index>(subjects);
  const Index edges = edge_count(layout);
  const double size = static_cast<double>(n) * static_cast<double>(edges);
  const MethodRules& method = rules_of(options.method);
  const bool stack = method.members != nullptr;
  const bool sketched =
      calls_for_sketch(n, edges) && !stack && !options.background && options.solver == Solver::fast;
  const bool single = allows_single_design(n, edges, options) && !stack && !method.thresholds &&
                      (sketched || !method.closed_form);
  // Each step keeps its result, and harmonising does so for the fold at hand too.
  const int copies =
      (stack || options.connectivity != Connectivity::given ? 1 : 0) + (harmonized ? 2 : 0);
  // The kernel, its eigenvectors and LAPACK's workspace.
  const auto side = static_cast<double>(sketched || method.thresholds ? 0 : std::min(n, edges));
  return size * ((single ? 4.0 : 8.0) + 8.0 * copies) + (single ? 12.0 : 24.0) * side * side;
}

std::size_t fits_at_once(const Cohort& cohort, const Options& options) {
  const double each = memory_for_fit(cohort.size(), cohort.layout, options, !cohort.sites.empty());
  return static_cast<std::size_t>(std::clamp(available_memory() / (2.0 * each), 1.0, 1e6));
}

void check_memory(const Cohort& cohort, const Options& options) {
  require_memory(memory_for_fit(cohort.size(), cohort.layout, options, !cohort.sites.empty()),
                 message("a fit of ", name_of(options.method), " to ", cohort.size(),
                         " subjects with ", cohort.layout.edges(), " edges each"));
}

}  // namespace spinnerfit
