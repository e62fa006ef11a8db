// How the arrays that hosts hold become the core's rows of edges.
#pragma once

#include <optional>
#include <string>

#include "cohort/recipe.hpp"
#include "host/session.hpp"
#include "spinnerfit/cohort.hpp"

namespace spinnerfit::host {

/// One matrix or vector a subject, from a record of these fields:
///   name        what messages call it
///   values      the array, and `axes`, the order of its axes if the subjects' is not the first
///   shape       for training: "symmetric", "general", or the numbers of rows and columns
///   edge_order  of vectors, or "auto"
///   missing     "error" or "mean"
///   labels      as `region_labels` takes them; `binding` if new matrices must have the same
struct GivenMatrices {
  explicit GivenMatrices(const Value& given);

  const Value& record;
  std::string name;
  Array values;
  std::optional<io::EdgeOrder> order;
  bool may_be_missing;
  /// Only a cohort's own edges can be kept in single precision.
  bool may_stay_single = false;

  [[nodiscard]] std::size_t count() const { return values.shape[0]; }
  [[nodiscard]] bool holds_vectors() const { return values.shape.size() == 2; }
};

/// The recipe of training matrices. Settles the order of their vectors, and warns when in doubt.
io::Recipe learn_form(GivenMatrices& matrices, const Session& session);

/// The edges that a recipe makes of matrices as they were before training touched them.
Cohort pack_matrices(const GivenMatrices& matrices, const io::Recipe& recipe,
                     const Session& session);

/// Refuses triangles of covariances: nilearn's have their diagonal scaled, and others do not.
void require_known_variances(const GivenMatrices& matrices);

/// Warns if the edges of training vectors are correlations only in the other triangle.
void warn_of_other_triangle(const GivenMatrices& matrices, const Cohort& packed,
                            const Session& session);

}  // namespace spinnerfit::host
