// Tells whether two runs read the same matrices, without keeping them.
#pragma once

#include <cstdint>
#include <vector>

#include "spinnerfit/cohort.hpp"

namespace spinnerfit::io {

struct Fingerprint {
  /// Of the bytes of the cohort's own edges. It is all that the first release stored.
  std::uint32_t crc32 = 0;
  bool has_missing_edges = false;
  /// Three sums over each subject's values in each set of matrices. Unlike a checksum they can be
  /// compared to within rounding, which for a function such as atanh depends on the processor.
  std::vector<double> sums;
  /// The same for the diagonals, of the sets that have them.
  std::vector<double> diagonal_sums;
};

Fingerprint fingerprint_of(const Cohort& cohort);

bool same_matrices(const Fingerprint& first, const Fingerprint& second, bool with_diagonals);

}  // namespace spinnerfit::io
