// A cohort in plain formats, for our own readers and for other programs.
#pragma once

#include <string>
#include <vector>

#include "cohort/dataset.hpp"
#include "cohort/edge_rows.hpp"
#include "store/output.hpp"

namespace spinnerfit::io {

/// An n x p x p array of doubles in NumPy's format. A symmetric matrix takes its row of
/// `diagonals`, or without those has `diagonal` all along.
std::string matrices_as_npy(const Layout& layout, const EdgeRows& edges, const Matrix& diagonals,
                            double diagonal = 0.0);

/// Names, with the coordinates and networks that are known, and any `blocks`.
std::string region_table(const std::vector<Region>& regions, const std::vector<int>& blocks = {});

/// What `export` writes.
std::vector<OutputFile> cohort_files(const Dataset& dataset);

}  // namespace spinnerfit::io
