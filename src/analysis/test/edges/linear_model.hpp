// The regression of every edge on the outcome and on what a test adjusts for.
#pragma once

#include <functional>
#include <vector>

#include "analysis/test/edges/adjustment.hpp"
#include "cohort/sample.hpp"
#include "linalg/eigen.hpp"

namespace spinnerfit {

class Workers;

/// The places of each unit's members.
using SubjectUnits = std::vector<std::vector<Index>>;

/// The edges that a test reads.
struct TestedEdges {
  const Sample& sample;
  /// Whether a missing value takes its edge's mean, in place of having no residual.
  bool fill_with_means = false;
};

struct EdgeModel {
  Adjustment adjustment;
  /// A column for each edge, of unit length, or zero if the edge does not vary.
  DenseOf<float> residuals;
  /// In double precision, a column for each of the outcomes that the model was fitted with.
  Dense t;

  [[nodiscard]] Index varying_edges() const;
};

EdgeModel fit_edges(const TestedEdges& edges, Adjustment adjustment, const Dense& outcomes,
                    Workers& workers);
/// The t of such a model, without the memory for its residuals.
Vector t_of_edges(const TestedEdges& edges, const Adjustment& adjustment, const Vector& outcome,
                  Workers& workers);

double t_of_correlation(double correlation, Index degrees_of_freedom);

/// Each edge's t, in a column for each column of `outcomes`.
DenseOf<float> t_maps(const EdgeModel& model, const Dense& outcomes);

/// The same for outcomes that are `observed` with a random sign for each unit. Adjusting them anew
/// for the `covariates` moves variance between units, so each edge is scaled back to the sandwich
/// variance that it has in the data (after De Santis et al., 2025).
DenseOf<float> flipped_t_maps(const EdgeModel& model, const Dense& outcomes, const Vector& observed,
                              const SubjectUnits& units, const Adjustment& covariates);

/// The same with each edge's sandwich variance in place of the pooled one. Where all subjects have
/// an equal share in the contrast, as in two equal classes, that changes nothing.
DenseOf<float> robust_t_maps(const EdgeModel& model, const Dense& outcomes);

/// Calls `take(first edge, sums)` for all edges, a few at a time. An edge's row has the sum of its
/// squared residuals times each column of `shares`.
void for_each_sandwich(const EdgeModel& model, const DenseOf<float>& shares,
                       const std::function<void(Index, DenseOf<float>)>& take);

/// The variance of each subject's weighted residuals, about 1 on average. `present` is the share
/// of its edges that are not missing. Differences are shrunk as far as chance could explain them.
Vector subject_variances(const EdgeModel& model, const Vector& present);

}  // namespace spinnerfit
