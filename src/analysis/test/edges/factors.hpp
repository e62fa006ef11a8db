// What many edges share, such as arousal and head motion. No outcome is used.
#pragma once

#include <optional>

#include "analysis/test/edges/edge_graph.hpp"
#include "analysis/test/edges/linear_model.hpp"

namespace spinnerfit {

/// The principal components of a model's residuals, without those that have no variance.
struct EdgeComponents {
  /// Falling.
  Vector variances;
  /// The subjects' scores, in columns of unit length.
  DenseOf<float> scores;
};

/// The edges that are set `apart`, of which none is given twice, have no part in them.
EdgeComponents edge_components(const EdgeModel& model, const EdgeSet& apart = {});

struct Factors {
  /// The subjects' scores without their weights, as covariates.
  Dense columns;
  /// Of the edges' variance.
  double share = 0.0;
};

/// The first `count` components, or by default those whose removal sharpens a typical edge's t.
Factors leading_factors(const EdgeModel& model, const EdgeComponents& components,
                        std::optional<int> count, const EdgeSet& apart = {});

}  // namespace spinnerfit
