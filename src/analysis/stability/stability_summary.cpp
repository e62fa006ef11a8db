// From each resample's selected edges and clusters to frequencies.
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <set>

#include "analysis/task_options.hpp"
#include "cohort/message.hpp"
#include "families/family.hpp"
#include "model/diagnostics/site_warnings.hpp"
#include "model/predict/fit_parts.hpp"
#include "run/task_list.hpp"
#include "spinnerfit/stability.hpp"

namespace spinnerfit {
namespace {

using Resamples = std::span<const TaskResult* const>;

std::size_t node_count(const Layout& layout) {
  return layout.rows() + (layout.is_symmetric() ? 0 : layout.cols());
}

void check_stored_clusters(const TaskResult& result, std::size_t nodes) {
  for (const Cluster& cluster : result.clusters) {
    const std::set<std::size_t> members(cluster.members.begin(), cluster.members.end());
    if (members.empty() || *members.rbegin() >= nodes || members.size() != cluster.members.size() ||
        members.size() != cluster.loadings.size()) {
      throw InputError(message("a cluster of task ", result.task, " is not one of this run"));
    }
  }
}

double median_with_zeros(std::vector<double> values, std::size_t count) {
  if (2 * values.size() < count) return 0.0;
  values.resize(count, 0.0);
  std::sort(values.begin(), values.end());
  return std::midpoint(values[(count - 1) / 2], values[count / 2]);
}

void summarize_edges(const Layout& layout, Resamples resamples, Stability& stability) {
  std::vector<std::vector<double>> selections(layout.edges());
  for (const TaskResult* result : resamples) {
    for (std::size_t k = 0; k < result->indices.size(); ++k) {
      selections[result->indices[k]].push_back(result->values[k]);
    }
  }
  std::vector<double> frequency;
  std::vector<double> agreement;
  std::vector<double> median;
  for (const std::vector<double>& values : selections) {
    const auto count = static_cast<double>(values.size());
    const auto positive = static_cast<double>((view(values).array() > 0.0).count());
    frequency.push_back(count / static_cast<double>(resamples.size()));
    agreement.push_back(values.empty() ? std::numeric_limits<double>::quiet_NaN()
                                       : std::max(positive, count - positive) / count);
    median.push_back(median_with_zeros(values, resamples.size()));
  }
  stability.frequency = layout.unpack(frequency);
  stability.sign_agreement = layout.unpack(agreement);
  stability.median = layout.unpack(median);
}

std::vector<RegionStability> summarize_regions(const Layout& layout, Resamples resamples,
                                               double threshold) {
  std::vector<std::pair<std::size_t, std::size_t>> ends(layout.edges());
  const std::size_t first_column = node_count(layout) - layout.cols();
  layout.for_each_edge([&](std::size_t index, std::size_t row, std::size_t col) {
    ends[index] = {row, first_column + col};
  });

  std::vector<RegionStability> regions(node_count(layout));
  for (const TaskResult* result : resamples) {
    std::vector<double> strengths(regions.size());
    for (std::size_t k = 0; k < result->indices.size(); ++k) {
      const auto [a, b] = ends[result->indices[k]];
      for (const std::size_t node : {a, b}) {
        strengths[node] += std::abs(result->values[k]);
        regions[node].mean_degree += 1.0;
      }
    }
    const double least = threshold * view(strengths).maxCoeff();
    for (std::size_t node = 0; node < regions.size(); ++node) {
      if (strengths[node] > 0.0 && strengths[node] >= least) regions[node].frequency += 1.0;
    }
    std::set<std::size_t> clustered;
    for (const Cluster& cluster : result->clusters) {
      clustered.insert(cluster.members.begin(), cluster.members.end());
    }
    for (const std::size_t node : clustered) regions[node].cluster_frequency += 1.0;
  }
  const auto count = static_cast<double>(resamples.size());
  for (RegionStability& region : regions) {
    region = {region.frequency / count, region.cluster_frequency / count,
              region.mean_degree / count};
  }
  return regions;
}

ClusterStability recurrence(const Cluster& cluster, Resamples resamples) {
  const std::set<std::size_t> members(cluster.members.begin(), cluster.members.end());
  double recurrences = 0.0;
  double overlaps = 0.0;
  for (const TaskResult* result : resamples) {
    double best = 0.0;
    for (const Cluster& other : result->clusters) {
      if (other.sign != cluster.sign) continue;
      std::size_t shared = 0;
      for (const std::size_t member : other.members) shared += members.count(member);
      const std::size_t either = members.size() + other.members.size() - shared;
      best = std::max(best, static_cast<double>(shared) / static_cast<double>(either));
    }
    recurrences += best >= 0.5 ? 1.0 : 0.0;
    overlaps += best;
  }
  const auto count = static_cast<double>(resamples.size());
  return {cluster, recurrences / count, overlaps / count};
}

std::vector<std::string> resampling_warnings(const Cohort& cohort, Resamples resamples,
                                             std::size_t limit) {
  std::vector<std::string> warnings;
  const std::size_t groups = members_by_group(cohort.groups).size();
  if (groups > 0 && groups < 10) {
    warnings.push_back(message("There are only ", groups,
                               " groups to draw from, so many resamples hold the same subjects."));
  }
  const auto empty =
      std::count_if(resamples.begin(), resamples.end(),
                    [](const TaskResult* result) { return result->indices.empty(); });
  if (10 * empty > std::ssize(resamples)) {
    warnings.push_back(message("The model is empty in ", empty, " of ", resamples.size(),
                               " resamples, which count against every edge."));
  }
  const auto capped =
      std::count_if(resamples.begin(), resamples.end(), [&](const TaskResult* result) {
        return result->indices.size() == limit && result->fit.n_edges > limit;
      });
  if (2 * capped > std::ssize(resamples)) {
    warnings.push_back(message("In ", capped, " of ", resamples.size(), " resamples the limit of ",
                               limit,
                               " edges decided which were selected, so a frequency says how often "
                               "an edge is among that many strongest."));
  }
  return warnings;
}

void add_fits(Stability& stability, Resamples ordered) {
  for (const TaskResult* result : ordered) {
    stability.fits.push_back(result->fit);
    stability.n_selected.push_back(result->indices.size());
  }
}

/// All that one matrix has. The first result is the whole cohort's.
Stability matrix_stability(const Cohort& cohort, const StabilityOptions& options,
                           Resamples ordered) {
  const Layout& layout = cohort.layout;
  const TaskResult& whole = *ordered.front();
  const Resamples resamples = ordered.subspan(1);
  Stability stability;
  std::vector<double> estimate(layout.edges());
  for (std::size_t k = 0; k < whole.indices.size(); ++k)
    estimate[whole.indices[k]] = whole.values[k];
  stability.estimate = layout.unpack(estimate);
  summarize_edges(layout, resamples, stability);
  stability.regions = summarize_regions(layout, resamples, options.threshold);
  for (const Cluster& cluster : whole.clusters)
    stability.clusters.push_back(recurrence(cluster, resamples));
  stability.warnings = resampling_warnings(cohort, resamples, selection_limit(layout, options));
  add_fits(stability, ordered);
  return stability;
}

Stability class_stability(const Cohort& cohort, const StabilityOptions& options, Resamples ordered,
                          std::size_t which) {
  const std::size_t edges = cohort.layout.edges();
  std::vector<TaskResult> parts(ordered.size());
  std::vector<const TaskResult*> own;
  for (std::size_t task = 0; task < parts.size(); ++task) {
    const TaskResult& result = *ordered[task];
    TaskResult& part =
        parts[task] = {task, result.fit, {}, {}, clusters_of_class(result.clusters, which)};
    for (std::size_t k = 0; k < result.indices.size(); ++k) {
      if (result.indices[k] / edges != which) continue;
      part.indices.push_back(result.indices[k] % edges);
      part.values.push_back(result.values[k]);
    }
    own.push_back(&part);
  }
  return matrix_stability(cohort, options, own);
}

}  // namespace

Stability summarize(const Cohort& cohort, const StabilityOptions& options,
                    std::span<const TaskResult> results) {
  const Options fit = whole_cohort_options(options);
  const Layout& layout = cohort.layout;
  if (layout.edges() == 0) throw InputError("the matrices have no edges");
  const auto classes = static_cast<std::size_t>(
      cohort.outcome.empty() ? 1
                             : rules_of(fit.family).predictors({view(cohort.outcome), {}, {}, {}}));
  const std::vector<const TaskResult*> ordered = in_task_order(
      results, static_cast<std::size_t>(options.resamples) + 1, classes * layout.edges());
  for (const TaskResult* result : ordered) check_stored_clusters(*result, node_count(layout));

  Stability stability;
  if (classes == 1) {
    stability = matrix_stability(cohort, options, ordered);
  } else {
    add_fits(stability, ordered);
    stability.warnings = resampling_warnings(cohort, Resamples(ordered).subspan(1),
                                             classes * selection_limit(layout, options));
    for (std::size_t which = 0; which < classes; ++which)
      stability.classes.push_back(class_stability(cohort, options, ordered, which));
  }
  if (const auto warning = site_warning(Sample(cohort), fit))
    stability.warnings.push_back(*warning);
  stability.status =
      check_convergence(results, fit.tolerance, fit.cv_tolerance, stability.warnings);
  return stability;
}

}  // namespace spinnerfit
