// Where a cohort's edges are kept: in double precision, or if they are many and came in single
// precision, in that, and perhaps in the file itself.
#pragma once

#include "read/matrices/loader.hpp"

namespace spinnerfit::io {

class EdgeStorage {
 public:
  /// Makes room for the edges of the dataset's cohort, or refuses. `as_stored` says that the
  /// source's only file needs no alignment.
  EdgeStorage(const MatrixSource& source, const std::vector<Extents>& matrices, bool as_stored,
              Dataset& dataset);

  /// Has `read` fill one subject's edges. Several threads may call it.
  void fill(std::size_t subject, const std::function<void(std::span<double>)>& read) const;

 private:
  Cohort& cohort_;
  /// Null unless the edges are copied in single precision.
  float* singles_ = nullptr;
};

/// Keeps these subjects' edges and diagonals, and of those these edges. The places rise.
void keep_subjects(Cohort& cohort, const Extents& subjects);
void keep_edges(Cohort& cohort, const Extents& subjects, const Extents& edges);
void keep_entries(Matrix& matrix, const Extents& rows, const Extents& columns);

/// Moves any edges in single precision to `edges`.
void widen_edges(Cohort& cohort);

}  // namespace spinnerfit::io
